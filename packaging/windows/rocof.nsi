; Installs Rocof for the current user, with no administrator's rights.
; installers.py defines VERSION, BUNDLE, ICON and OUTPUT.

; The official NSIS for Windows has only 32-bit stubs, which install 64-bit programs just as well.
!if /FileExists "${NSISDIR}\Stubs\lzma_solid-amd64-unicode"
  Target amd64-unicode
!else
  Target x86-unicode
!endif

!include "MUI2.nsh"
!include "FileFunc.nsh"

!define WINDOW "rocof-window.exe"
!define CONSOLE "rocof.exe"
!define CLASSES "Software\Classes"
!define UNINSTALL "Software\Microsoft\Windows\CurrentVersion\Uninstall\Rocof"
!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\${WINDOW}"

Name "Rocof"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Rocof"
InstallDirRegKey HKCU "${UNINSTALL}" "InstallLocation"
RequestExecutionLevel user
ManifestDPIAware true
SetCompressor /SOLID lzma
BrandingText "Rocof ${VERSION}"

!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

; Only what the installer put there, so that a user's own files in the folder survive.
!macro RemoveProgram
  ${Do}
    ClearErrors
    Delete "$INSTDIR\${WINDOW}"
    Delete "$INSTDIR\${CONSOLE}"
    ${IfNot} ${Errors}
      ${Break}
    ${EndIf}
    MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Rocof is running. Close it, then retry." /SD IDCANCEL IDRETRY +2
    Abort
  ${Loop}
  RMDir /r "$INSTDIR\_internal"
  RMDir /r "$INSTDIR\licences"
!macroend

!macro RefreshFileIcons
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section "Rocof"
  ${If} ${FileExists} "$INSTDIR\uninstall.exe"
    !insertmacro RemoveProgram
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${BUNDLE}\*"
  WriteUninstaller "$INSTDIR\uninstall.exe"

  ; Shortcuts start in this folder.
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\Rocof.lnk" "$INSTDIR\${WINDOW}"
  CreateShortcut "$SMPROGRAMS\Rocof command prompt.lnk" "$SYSDIR\cmd.exe" '/K set "PATH=$INSTDIR;%PATH%"'

  WriteRegStr HKCU "${CLASSES}\.rocof" "" "Rocof.Project"
  WriteRegStr HKCU "${CLASSES}\Rocof.Project" "" "Rocof project"
  WriteRegStr HKCU "${CLASSES}\Rocof.Project\DefaultIcon" "" "$INSTDIR\${WINDOW},0"
  WriteRegStr HKCU "${CLASSES}\Rocof.Project\shell\open\command" "" '"$INSTDIR\${WINDOW}" "%1"'
  !insertmacro RefreshFileIcons

  WriteRegStr HKCU "${UNINSTALL}" "DisplayName" "Rocof"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayVersion" "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL}" "DisplayIcon" "$INSTDIR\${WINDOW}"
  WriteRegStr HKCU "${UNINSTALL}" "InstallLocation" "$INSTDIR"
  WriteRegStr HKCU "${UNINSTALL}" "UninstallString" '"$INSTDIR\uninstall.exe"'
  WriteRegStr HKCU "${UNINSTALL}" "QuietUninstallString" '"$INSTDIR\uninstall.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL}" "NoModify" 1
  WriteRegDWORD HKCU "${UNINSTALL}" "NoRepair" 1
  ${GetSize} "$INSTDIR" "/S=0K" $0 $1 $2
  WriteRegDWORD HKCU "${UNINSTALL}" "EstimatedSize" $0
SectionEnd

Section "Uninstall"
  !insertmacro RemoveProgram
  Delete "$INSTDIR\uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\Rocof.lnk"
  Delete "$SMPROGRAMS\Rocof command prompt.lnk"
  DeleteRegKey HKCU "${CLASSES}\.rocof"
  DeleteRegKey HKCU "${CLASSES}\Rocof.Project"
  DeleteRegKey HKCU "${UNINSTALL}"
  !insertmacro RefreshFileIcons
SectionEnd
