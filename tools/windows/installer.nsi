; Sigman's installer, for one user and without an administrator. installer.py defines the names in capitals.

Target amd64-unicode
SetCompressor ${COMPRESSOR}
RequestExecutionLevel user
ManifestDPIAware true

!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!define REGISTERED "Software\Microsoft\Windows\CurrentVersion\Uninstall\Sigman"
!define CLASSES "Software\Classes"
!define PYTHON '"$INSTDIR\python\python.exe" -I'
!define WINDOW "$INSTDIR\python\pythonw.exe"
!define WINDOW_ARGUMENTS "-I -m sigman"

Name "Sigman"
Caption "Sigman ${VERSION}"
BrandingText " "
OutFile "${INSTALLER}"
InstallDir "$LOCALAPPDATA\Programs\Sigman"
InstallDirRegKey HKCU "${REGISTERED}" InstallLocation

!define MUI_ICON "${FOLDER}/sigman.ico"
!define MUI_UNICON "${FOLDER}/sigman.ico"
!define MUI_LICENSEPAGE_TEXT_BOTTOM "You need not accept anything to use Sigman."
!define MUI_LICENSEPAGE_BUTTON "$(^NextBtn)"
!insertmacro MUI_PAGE_LICENSE "${FOLDER}/licences/README.txt"
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!define MUI_FINISHPAGE_TEXT "Sigman is in the Start menu. In a terminal that you open from now on, it is the command sigman."
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!define MUI_FINISHPAGE_RUN_PARAMETERS "${WINDOW_ARGUMENTS}"
!insertmacro MUI_PAGE_FINISH
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Sigman will be removed. Your projects, plug-ins and settings stay."
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro Fail MESSAGE
    MessageBox MB_OK|MB_ICONSTOP "${MESSAGE}" /SD IDOK
    SetErrorLevel 2
    Abort
!macroend

; Windows lets nobody write to a library that is in use.
!macro WaitUntilClosed PLACE
    ${DoWhile} ${FileExists} "${PLACE}\python\python311.dll"
        ClearErrors
        FileOpen $1 "${PLACE}\python\python311.dll" a
        ${IfNot} ${Errors}
            FileClose $1
            ${Break}
        ${EndIf}
        ${IfNot} ${Cmd} 'MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION "Sigman is running. Save your work and close it." /SD IDCANCEL IDRETRY'
            SetErrorLevel 2
            Abort
        ${EndIf}
    ${Loop}
!macroend

!macro TellTheDesktop
    SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=2000
    System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
    ${IfNot} ${AtLeastWin10}
        !insertmacro Fail "Sigman needs Windows 10 or later."
    ${EndIf}
FunctionEnd

Function CheckPlace
    ClearErrors
    CreateDirectory $INSTDIR
    GetTempFileName $0 $INSTDIR
    ${If} ${Errors}
        !insertmacro Fail "You may not write to $INSTDIR. Start again, and choose a folder of your own."
    ${EndIf}
    Delete $0
    ${If} ${FileExists} "$INSTDIR\python\python.exe"
    ${AndIfNot} ${FileExists} "$INSTDIR\sigman.ico"
        !insertmacro Fail "$INSTDIR holds another Python, which would be overwritten. Start again, and choose an empty folder."
    ${EndIf}
FunctionEnd

; Or modules that the new version no longer has would stay, and be loaded.
Function RemoveEarlierVersion
    ReadRegStr $0 HKCU "${REGISTERED}" InstallLocation
    ${If} $0 != ""
    ${AndIf} ${FileExists} "$0\uninstall.exe"
        !insertmacro WaitUntilClosed $0
        DetailPrint "Removing the earlier version"
        ExecWait '"$0\uninstall.exe" /S _?=$0'
        Delete "$0\uninstall.exe"
        RMDir $0
    ${EndIf}
FunctionEnd

Function Register
    CreateShortcut "$SMPROGRAMS\Sigman.lnk" "${WINDOW}" "${WINDOW_ARGUMENTS}" "$INSTDIR\sigman.ico"

    WriteRegStr HKCU "${CLASSES}\.sigman" "" "Sigman.Project"
    WriteRegStr HKCU "${CLASSES}\Sigman.Project" "" "Sigman project"
    WriteRegStr HKCU "${CLASSES}\Sigman.Project\DefaultIcon" "" "$INSTDIR\sigman.ico"
    WriteRegStr HKCU "${CLASSES}\Sigman.Project\shell\open" FriendlyAppName "Sigman"
    WriteRegStr HKCU "${CLASSES}\Sigman.Project\shell\open\command" "" '"${WINDOW}" ${WINDOW_ARGUMENTS} "%1"'

    WriteRegStr HKCU "${REGISTERED}" DisplayName "Sigman"
    WriteRegStr HKCU "${REGISTERED}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${REGISTERED}" DisplayIcon "$INSTDIR\sigman.ico"
    WriteRegStr HKCU "${REGISTERED}" InstallLocation $INSTDIR
    WriteRegStr HKCU "${REGISTERED}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegStr HKCU "${REGISTERED}" QuietUninstallString '"$INSTDIR\uninstall.exe" /S'
    WriteRegDWORD HKCU "${REGISTERED}" EstimatedSize ${SIZE_KB}
    WriteRegDWORD HKCU "${REGISTERED}" NoModify 1
    WriteRegDWORD HKCU "${REGISTERED}" NoRepair 1

    nsExec::ExecToLog '${PYTHON} "$INSTDIR\user_path.py" add'
    Pop $0
    ${If} $0 != 0
        MessageBox MB_OK|MB_ICONEXCLAMATION "The PATH could not be changed. For the command sigman, add $INSTDIR\bin to it." /SD IDOK
    ${EndIf}
    !insertmacro TellTheDesktop
FunctionEnd

; The demo shows that all parts load, and Python compiles them now and not at the first start.
Function TryIt
    DetailPrint "Trying Sigman on a simulated recording"
    InitPluginsDir
    System::Call 'kernel32::SetEnvironmentVariable(t "SIGMAN_HOME", t "$PLUGINSDIR\home")'
    nsExec::ExecToLog '${PYTHON} -m sigman demo --no-window --out "$PLUGINSDIR\demo"'
    Pop $0
    ${If} $0 != 0
        !insertmacro Fail "Sigman is installed, but did not run. 'Show details' gives the cause. A virus scanner may have held back a file: allow $INSTDIR there, and install again."
    ${EndIf}
FunctionEnd

Section
    Call CheckPlace
    Call RemoveEarlierVersion
    SetOutPath $INSTDIR
    WriteUninstaller "$INSTDIR\uninstall.exe"
    File "${FOLDER}/sigman.ico"
    File /r /x sigman.ico "${FOLDER}/*"
    SetOutPath $DOCUMENTS ; where the shortcut starts
    Call Register

    ReadEnvStr $R0 SIGMAN_HOME ; the last page starts the window with this process's variables
    Call TryIt
    System::Call 'kernel32::SetEnvironmentVariable(t "SIGMAN_HOME", t R0)'
SectionEnd

Section Uninstall
    !insertmacro WaitUntilClosed $INSTDIR
    nsExec::ExecToLog '${PYTHON} "$INSTDIR\user_path.py" remove'
    Pop $0
    Delete "$SMPROGRAMS\Sigman.lnk"
    ReadRegStr $0 HKCU "${CLASSES}\.sigman" ""
    ${If} $0 == "Sigman.Project"
        DeleteRegValue HKCU "${CLASSES}\.sigman" ""
        DeleteRegKey /ifempty HKCU "${CLASSES}\.sigman"
    ${EndIf}
    DeleteRegKey HKCU "${CLASSES}\Sigman.Project"
    DeleteRegKey HKCU "${REGISTERED}"
    !insertmacro TellTheDesktop

    SetOutPath $TEMP ; the present folder cannot be removed
    !include "${REMOVAL}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir $INSTDIR
SectionEnd
