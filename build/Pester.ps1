# Runs the Pester tests against the built module, and saves their counts as JSON.
param(
    [string[]] $Path = "$PSScriptRoot/../tests/module",
    [string] $ResultPath
)

$ErrorActionPreference = 'Stop'
$packages = $env:NUGET_PACKAGES ?? ((dotnet nuget locals global-packages --list) -replace '^[^:]+:\s*')
Import-Module (Join-Path $packages 'pester/5.9.1/tools/Pester.psd1')

# Tests see PowerShell as a user does.
$ErrorActionPreference = 'Continue'
$result = Invoke-Pester -Configuration @{
    Run    = @{ Path = $Path -split ','; PassThru = $true }
    Output = @{ Verbosity = 'Normal' }
}

$counts = @{
    Passed  = $result.PassedCount
    Failed  = $result.FailedCount + $result.FailedBlocksCount + $result.FailedContainersCount
    Skipped = $result.SkippedCount
}
if ($ResultPath) {
    $counts | ConvertTo-Json | Set-Content -LiteralPath $ResultPath
}
elseif ($counts.Failed) {
    exit 1
}
