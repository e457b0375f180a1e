# Adds up the results that Test.ps1 left, and ends with "N passed, N failed".
param(
    [Parameter(Mandatory)]
    [string[]] $Suite,

    # Other checks that failed, each to be counted as one failure.
    [string[]] $FailedCheck = @(),

    # Counts a test as failed if it was skipped for lack of a program or of a database server, except under Wine, which has neither.
    [switch] $Strict,

    [string] $Folder = "$PSScriptRoot/../artifacts/test-results"
)

$ErrorActionPreference = 'Stop'
$passed = 0
$failed = @($FailedCheck -split ',' -ne '')
$skipped = @()

foreach ($name in $Suite -split ',') {
    $path = Join-Path $Folder "$name.json"
    $result = if (Test-Path -LiteralPath $path) { Get-Content -Raw -LiteralPath $path | ConvertFrom-Json }
    if (-not $result.Passed -and -not $result.Failed) {
        $failed += "${name}: the suite did not run"
        continue
    }
    $passed += $result.Passed
    $failed += @($result.Failed | ForEach-Object { "${name}: $_" })
    foreach ($test in $result.Skipped) {
        if ($Strict -and $name -ne 'pester-wine' -and $test.Reason -match '\bon (the )?PATH\b|not installed|DATAPIPE_TEST_\w+ is not set') {
            $failed += "${name}: $($test.Name) was skipped: $($test.Reason)"
        }
        else {
            $skipped += $test.Reason -replace '\.\./shared/\S+', '../shared' -replace '^$', 'Not for this system.'
        }
    }
}

''
$skipped | Group-Object | ForEach-Object { "SKIPPED $($_.Count): $($_.Name)" }
$failed | ForEach-Object { "FAILED $_" }
"$passed passed, $($failed.Count) failed$(if ($skipped) { ", $($skipped.Count) skipped" })"
exit [int] ($failed.Count -gt 0)
