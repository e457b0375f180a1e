# Dot-sourced in each test file's BeforeAll: imports the built module and gives $Root, $PwshCommand and a few helpers.
. "$PSScriptRoot/../../build/Common.ps1"
$Manifest = Join-Path $Root 'DataPipe.psd1'
Import-Module $Manifest

# A path under ../shared. Skips the test where that folder is absent.
function Get-SharedPath([string] $Path) {
    $full = [IO.Path]::GetFullPath("$Root/../shared/$Path")
    if (-not (Test-Path -LiteralPath $full)) {
        Set-ItResult -Skipped -Because "../shared/$Path is absent"
    }
    $full
}

# Starts a real PowerShell process, not the dotnet tool's launcher, with its output redirected.
function Start-Pwsh([string[]] $ArgumentList, [string] $WorkingDirectory = $PWD.ProviderPath) {
    $start = [Diagnostics.ProcessStartInfo]::new($PwshCommand[0])
    @($PwshCommand | Select-Object -Skip 1) + '-NoProfile', '-NonInteractive' + $ArgumentList | ForEach-Object { $start.ArgumentList.Add($_) }
    $start.WorkingDirectory = $WorkingDirectory
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $process = [Diagnostics.Process]::Start($start)
    $process.StandardInput.Close()
    $process
}

# Runs a PowerShell process to its end.
function Invoke-ChildPwsh([string[]] $ArgumentList, [string] $WorkingDirectory = $PWD.ProviderPath) {
    $process = Start-Pwsh $ArgumentList $WorkingDirectory
    $errors = $process.StandardError.ReadToEndAsync()
    $output = $process.StandardOutput.ReadToEnd()
    $process.WaitForExit()
    [pscustomobject] @{ ExitCode = $process.ExitCode; Output = $output; Error = $errors.Result }
}
