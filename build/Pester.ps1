# Runs Pester tests against the built module, and saves the result as Total.ps1 reads it.
param(
    [string[]] $Path = "$PSScriptRoot/../tests/module",
    [string] $ResultPath,

    # Leaves out the tests tagged Slow, and those tagged OneHost, which do not depend on PowerShell's version.
    [switch] $FurtherHost
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"
Import-Module (Get-PackagePath 'pester/5.9.1/tools/Pester.psd1')
"PowerShell $($PSVersionTable.PSVersion) on $([Runtime.InteropServices.RuntimeInformation]::FrameworkDescription)"

# Tests see PowerShell as a user does.
$ErrorActionPreference = 'Continue'
$result = Invoke-Pester -Configuration @{
    Run    = @{ Path = $Path -split ','; PassThru = $true }
    Filter = @{ ExcludeTag = @(if ($FurtherHost) { 'OneHost', 'Slow' }) }
    Output = @{ Verbosity = 'Normal' }
}

$failed = @($result.Failed.ExpandedPath; $result.FailedBlocks.ExpandedPath; $result.FailedContainers.Name) -ne $null
if ($ResultPath) {
    $skipped = @($result.Skipped | ForEach-Object { @{ Name = $_.ExpandedPath; Reason = "$($_.ErrorRecord)" } })
    @{ Passed = $result.PassedCount; Failed = $failed; Skipped = $skipped } | ConvertTo-Json -Depth 3 | Set-Content -LiteralPath $ResultPath
}
elseif ($result.Result -ne 'Passed') {
    exit 1
}
