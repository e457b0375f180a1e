<#
.SYNOPSIS
Times DataPipe against its peers, checks its output, and prints median ratios and peak memory.

.DESCRIPTION
The works suite and large run Suite.ps1. DuckDB (duckdb) and Miller (mlr) are found on the PATH. Peak memory needs GNU time.
#>
[CmdletBinding()]
param(
    [ValidateSet('suite', 'large', 'start', 'history', 'piped', 'cmdlets', 'files', 'detailed', 'match', 'slow')]
    [string[]] $Work = ('suite', 'large', 'start', 'history', 'piped', 'cmdlets', 'files', 'detailed', 'match', 'slow'),

    [ValidateRange(1, 100)]
    [int] $Runs = 7,

    # Where the data goes, about 10 GB of it. It is kept for the next time.
    [string] $DataFolder = "$PSScriptRoot/../artifacts/bench"
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Measure.ps1"
. "$PSScriptRoot/Data.ps1"
Add-Type -LiteralPath "$PSScriptRoot/PeopleData.cs"
$few = [math]::Min(3, $Runs)

# Makes the customers of one size, and sets the folder in which the contestants run.
function Use-Customers([int] $Rows) {
    $script:Folder = Initialize-JobFolder $DataFolder $Rows
    'customers.csv', 'countries.csv' | ForEach-Object { Initialize-JobInput $Folder $_ $Rows }
}

function New-DataPipe([string] $Arguments, [scriptblock] $Check = {}, [string] $Name = 'DataPipe', [int] $Times = $Runs) {
    New-Contestant $Name -Pwsh "$ImportModule; `$run = Invoke-DataPipeline $Arguments -WarningAction Ignore; if (-not `$run.Written) { exit 1 }" -Check $Check -Times $Times
}

# Timed inside the process, since these are steps in a longer session. Count must come to what is expected.
function New-Timed([string] $Name, [string] $Prepare, [string] $Code, [string] $Count = '$result.Count', [int] $Expected = 100000) {
    New-Contestant $Name -Pwsh "$ImportModule; $Prepare; `$time = Measure-Command { `$result = $Code }; if (($Count) -ne $Expected) { exit 1 }; `"seconds `$(`$time.TotalSeconds)`""
}

# Where most people share a surname and a city, the fields cannot tell them all apart, so less is asked of the result.
function New-PeopleMatch([int] $Rows, [switch] $Awkward, [string] $Name = 'DataPipe') {
    $file = "people-$Rows$($Awkward ? '-awkward' : '').csv"
    if (-not (Test-Path "$Folder/$file")) { [DataPipeBench.PeopleData]::Write("$Folder/$file", $Rows, $Awkward) }
    New-DataPipe "people.yaml $file out.csv" ($Awkward ? { Assert-PeopleMatched 0.6 } : { Assert-PeopleMatched 0.97 }) $Name $few
}

function Assert-PeopleMatched([double] $Least) {
    $score = [DataPipeBench.PeopleData]::Score("$Folder/out.csv")
    Write-Host "The match has an F1 of $([math]::Round($score, 3))."
    if ($score -lt $Least) { throw "That is below $Least." }
}

# One explained row with so many columns, after a small one has loaded the code.
function New-WideRow([string] $Name, [int] $Columns) {
    Set-Content "$Folder/row-$Columns.csv" ((1..$Columns).ForEach{ "c$_" } -join ','), (@(' x') * $Columns -join ',')
    New-Timed $Name '$null = Invoke-DataPipeline wide.yaml countries.csv -Detailed' "Invoke-DataPipeline wide.yaml row-$Columns.csv -Detailed" -Expected 1
}

$customers = 'customers.yaml customers.csv out.jsonl'
$results = foreach ($name in $Work) {
    Write-Host "Timing $name"
    switch ($name) {
        'suite' { & "$PSScriptRoot/Suite.ps1" -Runs $Runs -Folder $DataFolder | Out-Host }
        'large' { & "$PSScriptRoot/Suite.ps1" -Runs $few -Folder $DataFolder -Rows 10000000 | Out-Host }
        'start' {
            Use-Customers 10
            Compare-Contestant 'ten rows' (New-DataPipe $customers), (New-Contestant 'bare pwsh' -Pwsh exit)
        }
        'history' {
            Use-Customers 1000000
            Compare-Contestant 'with -History' (New-DataPipe "$customers -History -Store history.db"), (New-DataPipe $customers -Name 'itself without')
        }
        'slow' {
            Use-Customers 1000000
            $loop = New-Contestant 'a loop' -Pwsh ./customers-loop.ps1 -Times 1
            Compare-Contestant 'customers, 1M' (New-DataPipe $customers), (New-Peer Miller mlr sh, customers-miller.sh 1), $loop
        }
        'match' {
            Use-Customers 1000000
            $duckdb = { New-Peer DuckDB duckdb duckdb, '-f', customers.sql $few }
            $set = [IO.Path]::GetFullPath("$Root/../shared/data/matching/historical").Replace("'", "''")
            if (Test-Path $set) {
                Compare-Contestant 'match, historical' (New-DataPipe "'$set/pipeline.yaml' '$set/records.csv' out.jsonl" -Times $few), (& $duckdb)
            }
            else {
                Write-Warning 'The historical set is skipped: it needs ../shared/data.'
            }
            Compare-Contestant 'match, 1M people' (New-PeopleMatch 1000000), (& $duckdb), (New-PeopleMatch 100000 -Name 'itself at 100k')
            Compare-Contestant 'match, 100k with common values' (New-PeopleMatch 100000 -Awkward), (New-PeopleMatch 100000 -Name 'itself without')
        }
        'piped' {
            Use-Customers 100000
            $piped = "$ImportModule; `$run = Import-Csv customers.csv | Invoke-DataPipeline customers.yaml -OutputPath out.jsonl -WarningAction Ignore; if (`$run.Read -ne 100000) { exit 1 }"
            Compare-Contestant 'piped, 100k' (New-Contestant DataPipe -Pwsh $piped), (New-Contestant 'a loop' -Pwsh ./customers-loop.ps1)
        }
        'cmdlets' {
            Use-Customers 100000
            $objects = '$records = Import-Csv customers.csv'
            $text = '$text = Import-DataPipeFile customers.csv | ConvertTo-DataPipeFormat json; [GC]::Collect()'
            $keys = '[regex]::Count($result, ''"email"'')'
            Compare-Contestant 'Import-DataPipeFile' (New-Timed DataPipe '' 'Import-DataPipeFile customers.csv'), (New-Timed Import-Csv '' 'Import-Csv customers.csv')
            Compare-Contestant 'ConvertTo json' (New-Timed DataPipe $objects '$records | ConvertTo-DataPipeFormat json' $keys), (New-Timed ConvertTo-Json $objects '$records | ConvertTo-Json' $keys)
            Compare-Contestant 'ConvertFrom json' (New-Timed DataPipe $text '$text | ConvertFrom-DataPipeFormat json'), (New-Timed ConvertFrom-Json $text '$text | ConvertFrom-Json')
        }
        'files' {
            Use-Customers 10
            $many = [IO.Directory]::CreateDirectory("$Folder/many").FullName
            (1..20000).ForEach{ [IO.File]::WriteAllText("$many/$_.txt", 'x') }
            $ours = New-Timed DataPipe '$two = New-DataPipeline -Step @{ select = "Name", "Length" }' 'Get-ChildItem many | Invoke-DataPipeline $two -WarningAction Ignore' -Expected 20000
            Compare-Contestant 'two fields of 20,000 files' $ours, (New-Timed Select-Object '' 'Get-ChildItem many | Select-Object Name, Length' -Expected 20000)
        }
        'detailed' {
            Use-Customers 200000
            Initialize-JobInput $Folder repeated.csv 200000
            $best = { New-Contestant $args[0] -Times $few -Pwsh "$ImportModule; if (-not (Invoke-DataPipeline best.yaml repeated.csv $($args[1]) | Measure-Object).Count) { exit 1 }" }
            Compare-Contestant '-Detailed, 16,000 columns' (New-WideRow DataPipe 16000), (New-WideRow 'itself at 4,000' 4000)
            Compare-Contestant '-Detailed, keep: best, 200k' (& $best DataPipe '-Detailed'), (& $best 'itself without')
        }
    }
}
$results | Format-Table -AutoSize | Out-String -Width 120
