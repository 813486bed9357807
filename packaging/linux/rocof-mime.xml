<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-rocof-project">
    <comment>Rocof project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="rocof"/>
    <glob pattern="*.rocof"/>
  </mime-type>
</mime-info>
