@echo off
rem Runs incnewton. JAVA_HOME chooses Java (17 or later); JAVA_OPTS adds JVM flags, such as -Xmx8g.
setlocal
set "INCNEWTON_JAVA=java.exe"
if defined JAVA_HOME set "INCNEWTON_JAVA=%JAVA_HOME:"=%\bin\java.exe"
if exist "%INCNEWTON_JAVA%" goto run
if not defined JAVA_HOME where /q java.exe && goto run
>&2 echo incnewton: Java was not found; install version 17 or later, or set JAVA_HOME
exit /b 1

:run
"%INCNEWTON_JAVA%" -XX:MaxRAMPercentage=75 -XX:-UsePerfData %JAVA_OPTS% -jar "%~dp0..\incnewton.jar" %*
exit /b %ERRORLEVEL%
