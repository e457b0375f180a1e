# What the build scripts and the Pester tests share.

$Root = Split-Path $PSScriptRoot

# The command line that starts this very PowerShell. As a dotnet tool it is "dotnet pwsh.dll".
$PwshCommand = @([Environment]::ProcessPath)
if ([IO.Path]::GetFileNameWithoutExtension($PwshCommand[0]) -eq 'dotnet') {
    $PwshCommand += [Environment]::GetCommandLineArgs()[0]
}

function Invoke-Program([string] $Program, [string[]] $ArgumentList) {
    & $Program @ArgumentList
    if ($LASTEXITCODE -ne 0) {
        throw "$Program $ArgumentList ended with exit code $LASTEXITCODE."
    }
}

# A loaded assembly cannot be replaced, so whatever imports the module runs in a process of its own.
function Invoke-Pwsh([string] $Script, [string[]] $ArgumentList = @()) {
    Invoke-Program $PwshCommand[0] (@($PwshCommand | Select-Object -Skip 1) + @('-NoProfile', '-NonInteractive', '-File', $Script) + $ArgumentList)
}
