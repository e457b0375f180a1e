<#
.SYNOPSIS
Times upserts into PostgreSQL, and reading the rows back into CSV, against psql.

.DESCRIPTION
psql copies the file into a temporary table and upserts from there. It cannot pass over a bad row, so where some are
refused it gets the file without them. Times are those of the whole process, with PowerShell's start, but for the
second read in a warm shell. The server is a private one on this machine that syncs its commits.
After each contestant's first run, the table's checksum is compared.

.EXAMPLE
./bench/Database.ps1 -Work new, read -Runs 5
#>
[CmdletBinding()]
param(
    # Into an empty table; into a full one, where every second row changes; the same as new, with one row in 1,000 refused
    # for its type, by a check, or by a foreign key; and the table into CSV.
    [ValidateSet('new', 'changed', 'type', 'check', 'parent', 'read')]
    [string[]] $Work = ('new', 'changed', 'type', 'check', 'parent', 'read'),

    [int] $Rows = 1000000,

    [ValidateRange(1, 100)]
    [int] $Runs = 3,

    [string] $Folder = "$PSScriptRoot/../artifacts/bench/database"
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/../build/Postgres.ps1"
. "$PSScriptRoot/Measure.ps1"
$Folder = [IO.Directory]::CreateDirectory($ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Folder)).FullName
$columns = 'id', 'email', 'name', 'team', 'balance', 'joined'

$database = 'provider: postgresql, connection: "{env:DATAPIPE_BENCH_POSTGRES}"'
Set-Content "$Folder/upsert.yaml" 'name: upsert', 'rejects: out.rejects.jsonl', "outputs: [{ sql: { $database, table: people, mode: upsert, key: id } }]"
Set-Content "$Folder/read.yaml" 'name: read', "input: { sql: { $database, query: select * from people } }"
Set-Content "$Folder/upsert.sql" @"
begin;
create temporary table stage (like people);
\copy stage from 'good.csv' with (format csv, header)
insert into people select * from stage
on conflict (id) do update set $($columns[1..5].ForEach{ "$_ = excluded.$_" } -join ', ')
where (people.*) is distinct from (excluded.*);
commit;
"@

# The rows as a query. $Bad gives other expressions for some columns of every thousandth row.
function Get-RowQuery([hashtable] $Bad = @{}) {
    $cells = [ordered] @{
        id      = 'n'
        email   = "'user' || n || '@example.org'"
        name    = "initcap(left(md5(n::text), 7)) || ' ' || initcap(right(md5(n::text), 9))"
        team    = 'n % 50'
        balance = '(n % 100000 / 100.0)::numeric(10, 2)'
        joined  = "date '2000-01-01' + n % 9000"
    }
    $list = foreach ($name in $cells.Keys) {
        $Bad[$name] ? "case when n % 1000 = 0 then $($Bad[$name]) else ($($cells[$name]))::text end as $name" : "$($cells[$name]) as $name"
    }
    "select $($list -join ', ') from generate_series(1, $Rows) n"
}

function Export-Rows([string] $Query, [string] $Name) {
    Invoke-Sql $server "\copy ($Query) to '$Folder/$Name' with (format csv, header)"
}

function Get-Checksum([string] $Query) {
    Invoke-Sql $server "select count(*), sum(hashtext(r::text)) from ($Query) r"
}

function Reset-Table([string] $Name) {
    $parent = $Name -eq 'parent' ? 'references teams' : ''
    Invoke-Sql $server @"
set client_min_messages = warning;
drop table if exists people;
create table people (id integer primary key, email text not null, name text, team integer $parent, balance numeric(10, 2) check (balance >= 0), joined date)
"@
    if ($Name -in 'changed', 'read') {
        Invoke-Sql $server "insert into people select id, email, name, team, balance + id % 2, joined from ($(Get-RowQuery)) r"
        Invoke-Sql $server 'vacuum analyze people'
    }
    Invoke-Sql $server checkpoint
}

function Compare-Upsert([string] $Name) {
    $bad = @{ type = @{ joined = "'2021-02-30'" }; check = @{ balance = "'-1'" }; parent = @{ team = "'99'" } }[$Name]
    $good = "$(Get-RowQuery)$($bad ? ' where n % 1000 <> 0' : '')"
    $refused = $bad ? [math]::Floor($Rows / 1000) : 0
    Export-Rows (Get-RowQuery ($bad ?? @{})) people.csv
    Export-Rows $good good.csv
    $expected = Get-Checksum $good
    $check = {
        if ((Get-Checksum 'table people') -ne $expected) {
            throw "The table is wrong after '$Name'."
        }
    }

    $upsert = "`$run = Invoke-DataPipeline upsert.yaml people.csv -WarningAction Ignore; if (`$run.Outputs[0].Failed -ne $refused) { exit 1 }"
    $contestants = @(
        New-Contestant DataPipe -Pwsh "$ImportModule; $upsert" -Check $check
        New-Contestant psql ($psql + '--file', 'upsert.sql') -Check $check
    )
    Compare-Contestant "upsert, $Name" $contestants -Prepare { Reset-Table $Name }
}

function Compare-Read {
    Reset-Table read
    Export-Rows 'table people' expected.csv
    $check = {
        if ((Get-FileHash "$Folder/out.csv").Hash -ne (Get-FileHash "$Folder/expected.csv").Hash) {
            throw "out.csv differs from expected.csv in $Folder."
        }
    }
    $read = '$null = Invoke-DataPipeline read.yaml -OutputPath out.csv'
    $again = "$read; Remove-Item out.csv; `$time = Measure-Command { $read }; `"seconds `$(`$time.TotalSeconds)`""
    $copy = $psql + '--command', "\copy people to 'out.csv' with (format csv, header)"
    Compare-Contestant read (New-Contestant DataPipe -Pwsh "$ImportModule; $read" -Check $check), (New-Contestant psql $copy)
    Compare-Contestant 'read, warm shell' (New-Contestant DataPipe -Pwsh "$ImportModule; $again" -Check $check), (New-Contestant psql $copy)
}

$server = Start-TestPostgres -Private
if (-not $server) {
    throw 'The benchmark needs PostgreSQL.'
}
try {
    $env:DATAPIPE_BENCH_POSTGRES = $server.Url
    $psql = (Get-PostgresProgram $server psql), '--no-psqlrc', '--quiet', '--set', 'ON_ERROR_STOP=1', '--dbname', $server.Url
    Invoke-Sql $server 'alter system set fsync = on'
    $null = Invoke-Sql $server 'select pg_reload_conf()'
    Invoke-Sql $server 'create table teams (id integer primary key); insert into teams select generate_series(0, 49)'
    $results = foreach ($name in $Work) {
        Write-Host "Timing $name"
        $name -eq 'read' ? (Compare-Read) : (Compare-Upsert $name)
    }
    $results | Format-Table -AutoSize | Out-String -Width 120
}
finally {
    $env:DATAPIPE_BENCH_POSTGRES = $null
    Stop-TestPostgres $server
}
