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
function Invoke-Pwsh([string] $Script, [string[]] $ArgumentList = @(), [string[]] $Command = $PwshCommand) {
    Invoke-Program $Command[0] (@($Command | Select-Object -Skip 1) + @('-NoProfile', '-NonInteractive', '-File', $Script) + $ArgumentList)
}

# A path in the folder that NuGet restores to, such as pester/5.9.1.
function Get-PackagePath([string] $Path) {
    if (-not $env:NUGET_PACKAGES) {
        $env:NUGET_PACKAGES = (dotnet nuget locals global-packages --list | Select-Object -Last 1) -replace '^[^:]+:\s*'
    }
    Join-Path $env:NUGET_PACKAGES $Path
}

function Remove-Folder([string] $Path) {
    if (Test-Path -LiteralPath $Path) {
        Remove-Item -LiteralPath $Path -Recurse -Force -ProgressAction Ignore
    }
}

function Get-FreePort {
    $listener = [Net.Sockets.TcpListener]::new([ipaddress]::Loopback, 0)
    $listener.Start()
    $listener.LocalEndpoint.Port
    $listener.Stop()
}

function Wait-Until([scriptblock] $Condition, [int] $Seconds = 90) {
    for ($clock = [Diagnostics.Stopwatch]::StartNew(); -not (& $Condition); Start-Sleep -Milliseconds 100) {
        if ($clock.Elapsed.TotalSeconds -gt $Seconds) { throw "This did not come true in $Seconds s: $Condition" }
    }
}
