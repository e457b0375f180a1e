<#
.SYNOPSIS
Times Measure-DataPipeFile against DuckDB's SUMMARIZE on a million customers, and takes its peak memory on ten million.

.DESCRIPTION
DuckDB (duckdb) is found on the PATH.
Peak memory needs GNU time.
#>
[CmdletBinding()]
param(
    [ValidateSet('customers', 'large')]
    [string[]] $Work = ('customers', 'large'),

    [ValidateRange(1, 100)]
    [int] $Runs = 7,

    # Where the data goes, about 1.2 GB of it. It is kept for the next time.
    [string] $DataFolder = "$PSScriptRoot/../artifacts/bench"
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Measure.ps1"
. "$PSScriptRoot/Data.ps1"

# Each customer has an id of its own, so a run that counts otherwise fails. An estimate may be off by a hundredth.
function New-Profiler([int] $Rows, [int] $Times) {
    $check = "`$id.Filled -ne $Rows -or [math]::Abs(`$id.Distinct - $Rows) -gt (`$id.IsEstimate ? $Rows / 100 : 0)"
    New-Contestant DataPipe -Pwsh "$ImportModule; `$id = (Measure-DataPipeFile customers.csv)[0]; if ($check) { exit 1 }" -Times $Times
}

$results = foreach ($name in $Work) {
    $rows = $name -eq 'large' ? 10000000 : 1000000
    $times = $name -eq 'large' ? [math]::Min(3, $Runs) : $Runs
    $Folder = Initialize-JobFolder $DataFolder $rows
    Initialize-JobInput $Folder customers.csv $rows
    $duckDb = New-Peer 'DuckDB SUMMARIZE' duckdb ('duckdb', '-c', "SUMMARIZE FROM 'customers.csv'") $times
    Compare-Contestant "profile, $($rows / 1000000)M" (New-Profiler $rows $times), $duckDb
}
$results | Format-Table -AutoSize | Out-String -Width 120
