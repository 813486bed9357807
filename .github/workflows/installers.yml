name: Installers

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A bundle runs only where the C library is as new as its builder's, and runners are retired.
          - { os: ubuntu-latest, container: "debian:12" }
          - { os: windows-latest }
          - { os: macos-latest }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        if: runner.os != 'Linux'
        with:
          python-version: "3.11"

      - name: Add NSIS
        if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - name: Add Python. The build installs the other system packages itself
        if: runner.os == 'Linux'
        run: apt-get update && apt-get install --yes python3-venv python-is-python3 ca-certificates

      - name: Build, and self-test the frozen program
        run: python packaging/bootstrap.py build

      - name: Install, self-test and remove the package
        if: runner.os == 'Linux'
        run: |
          apt-get install --yes ./dist/*.deb xvfb xauth
          xvfb-run rocof self-test
          apt-get remove --yes rocof

      - name: Install, self-test and uninstall
        if: runner.os == 'Windows'
        run: |
          Start-Process (Get-Item dist\*-setup.exe).FullName -ArgumentList /S -Wait
          $folder = "$env:LOCALAPPDATA\Programs\Rocof"
          & "$folder\rocof.exe" self-test
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          $windowed = Start-Process "$folder\rocof-window.exe" -ArgumentList self-test -Wait -PassThru
          if ($windowed.ExitCode) { exit $windowed.ExitCode }
          Start-Process "$folder\uninstall.exe" -ArgumentList /S -Wait

      - name: Self-test from the disk image
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint /Volumes/Rocof -nobrowse
          /Volumes/Rocof/Rocof.app/Contents/MacOS/rocof self-test
          hdiutil detach /Volumes/Rocof -force

      - uses: actions/upload-artifact@v7
        with:
          name: rocof-${{ runner.os }}
          path: dist/*
          if-no-files-found: error
