#!/bin/sh
# Adds the standalone Factorwise in this folder to the user's menu, and lets it open .factorwise files.
set -eu
folder=$(cd "$(dirname "$0")" && pwd)
resources=$folder/_internal/factorwise/resources
share=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$share/applications" "$share/mime/packages" "$share/icons/hicolor/scalable/apps"

# The escapes that a quoted program path needs in a desktop entry.
program=$(printf '%s' "$folder/factorwise" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$resources/linux/factorwise.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} > "$share/applications/factorwise.desktop"
cp "$resources/linux/factorwise.xml" "$share/mime/packages/"
cp "$resources/icon.svg" "$share/icons/hicolor/scalable/apps/factorwise.svg"

if command -v update-mime-database > /dev/null; then update-mime-database "$share/mime"; fi
if command -v update-desktop-database > /dev/null; then update-desktop-database "$share/applications"; fi
echo "Factorwise is in the menu. Run this again if you move the folder."
