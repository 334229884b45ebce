import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent
SETUPTOOLS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]


def test_the_package_list_has_not_drifted():
    modules = [path for top in ("app", "core") for path in (ROOT / top).rglob("*.py")]
    folders = {path.parent for path in modules}
    assert all((folder / "__init__.py").exists() for folder in folders)
    found = {".".join(["factorwise", *folder.relative_to(ROOT).parts]) for folder in folders}
    assert sorted(SETUPTOOLS["packages"]) == sorted({"factorwise", *found})


def test_every_data_file_is_packaged():
    packaged = {path for pattern in SETUPTOOLS["package-data"]["factorwise"] for path in ROOT.glob(pattern)}
    present = {
        path
        for top in ("app", "core", "docs", "resources", "translations")
        for path in (ROOT / top).rglob("*")
    }
    assert {
        path for path in present - packaged if path.is_file() and path.suffix not in (".py", ".pyc")
    } == set()
