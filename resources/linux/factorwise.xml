<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-factorwise">
    <comment>Factorwise project</comment>
    <comment xml:lang="de">Factorwise-Projekt</comment>
    <comment xml:lang="sv">Factorwise-projekt</comment>
    <sub-class-of type="application/json"/>
    <icon name="factorwise"/>
    <glob pattern="*.factorwise"/>
  </mime-type>
</mime-info>
