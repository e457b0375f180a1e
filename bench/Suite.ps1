<#
.SYNOPSIS
Times the jobs of bench/jobs against DuckDB, and checks that both give the same rows.

.DESCRIPTION
Ratio is our whole process, less a bare start of PowerShell, over DuckDB's. WholeRatio leaves that start in.
DuckDB (duckdb) is found on the PATH. Peak memory needs GNU time.
#>
[CmdletBinding()]
param(
    # By default the nine jobs. There are also wide and many-keys.
    [string[]] $Job = ('customers', 'nested', 'lookup', 'to-parquet', 'from-parquet', 'best', 'group', 'sort', 'compare'),

    [ValidateRange(100, 50000000)]
    [int] $Rows = 1000000,

    [ValidateRange(1, 100)]
    [int] $Runs = 7,

    # Where the data goes, about 600 MB for each million rows. It is kept for the next time.
    [string] $Folder = "$PSScriptRoot/../artifacts/bench"
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Measure.ps1"
. "$PSScriptRoot/Data.ps1"
$Folder = Initialize-JobFolder $Folder $Rows

# Reads lists a job's input, then its tables. Same is what must be equal in the two outputs, by default all columns.
$jobs = @{
    'customers'    = @{ Reads = 'customers.csv', 'countries.csv'; Output = 'out.jsonl' }
    'nested'       = @{ Reads = , 'nested.jsonl'; Same = 'id, email, city, round(total::DOUBLE, 2)' }
    'lookup'       = @{ Reads = 'customers.csv', 'accounts.csv' }
    'to-parquet'   = @{ Reads = , 'customers.csv'; Output = 'out.parquet' }
    'from-parquet' = @{ Reads = , 'customers.parquet' }
    'best'         = @{ Reads = , 'repeated.csv'; Same = 'id, phone IS NULL' }
    'group'        = @{ Reads = , 'customers.csv'; Same = 'upper(trim(country)), upper(plan), signup, customers, revenue::DECIMAL(18, 2)' }
    'sort'         = @{ Reads = , 'customers.csv'; Same = '*, row_number() OVER ()' }
    'compare'      = @{ Reads = 'customers.csv', 'yesterday.csv' }
    'wide'         = @{ Reads = , 'wide.csv' }
    'many-keys'    = @{ Reads = , 'customers.csv' }
}

# The count of an output's rows, and a sum of their hashes that does not depend on their order.
function Get-Digest([string] $Output, [string] $Same) {
    $table = $Output -like '*.csv' ? "read_csv('$Folder/$Output', all_varchar = true, quote = '`"')" : "'$Folder/$Output'"
    Invoke-Program duckdb '-csv', '-noheader', '-c', "SELECT count(*), sum(hash(record)) FROM (SELECT $Same FROM $table) record"
}

$results = foreach ($name in $Job) {
    $spec = $jobs[$name] ?? $(throw "There is no job '$name'. There are: $($jobs.Keys -join ', ').")
    Write-Host "Timing $name"
    $spec.Reads.ForEach{ Initialize-JobInput $Folder $_ $Rows }
    $output = $spec.Output ?? 'out.csv'
    $command = (Test-Path "$Folder/$name.yaml") ? "Invoke-DataPipeline $name.yaml" : 'Convert-DataPipeFile'

    $digests = [Collections.Generic.List[string]]::new()
    $check = { $digests.Add((Get-Digest $output ($spec.Same ?? '*'))) }
    $ours = New-Contestant DataPipe -Pwsh "$ImportModule; `$null = $command $($spec.Reads[0]) $output -WarningAction Ignore" -Check $check
    $duckdb = New-Contestant DuckDB duckdb, '-f', "$name.sql" -Check $check
    $bare = New-Contestant 'bare pwsh' -Pwsh exit
    $null = Compare-Contestant $name $ours, $duckdb, $bare
    if ($digests[0] -ne $digests[1] -or $digests[0] -like '0,*') {
        throw "The outputs of '$name' differ or are empty. Their counts and hashes: $($digests -join ' and ')."
    }

    [pscustomobject] @{
        Job        = $name
        Seconds    = [math]::Round($ours.Seconds, 2)
        MiB        = $ours.MiB
        BarePwsh   = [math]::Round($bare.Seconds, 2)
        DuckDB     = [math]::Round($duckdb.Seconds, 2)
        DuckDBMiB  = $duckdb.MiB
        Ratio      = [math]::Round(($ours.Seconds - $bare.Seconds) / $duckdb.Seconds, 2)
        WholeRatio = [math]::Round($ours.Seconds / $duckdb.Seconds, 2)
    }
}

function Get-GeometricMean([double[]] $Value) {
    [math]::Round([math]::Exp(($Value.ForEach{ [math]::Log($_) } | Measure-Object -Average).Average), 2)
}

$mean = [pscustomobject] @{ Job = 'geometric mean'; Ratio = Get-GeometricMean $results.Ratio; WholeRatio = Get-GeometricMean $results.WholeRatio }
@($results) + $mean | Format-Table -AutoSize | Out-String -Width 120
