# Dot-sourced by the queue's tests and benchmark after Setup.ps1: worker processes, and comparing a queued run with a local one.
. "$Root/build/Postgres.ps1"

# Every worker that was started. A list of the tests' own would miss those that an It starts, which has a scope of its own.
$TestWorkers = [Collections.Generic.List[object]]::new()

# A worker in a process of its own. Its Log is complete once it has ended.
function Start-TestWorker([string] $Store, [string] $Arguments) {
    $command = "Import-Module '$Manifest'; `$env:QUEUE_TEST_KEY = 'demo-key'; Start-DataPipeWorker -Store '$Store' -Verbose $Arguments"
    $process = Start-Pwsh '-Command', $command -WorkingDirectory ([IO.Path]::GetTempPath())
    $greeting = $process.StandardOutput.ReadLineAsync()
    $worker = [pscustomobject] @{ Process = $process; Greeting = $greeting; Errors = $process.StandardError.ReadToEndAsync(); Log = $null }
    $TestWorkers.Add($worker)
    $worker
}

# Returns when the workers take jobs.
function Wait-TestWorker([object[]] $Worker) {
    foreach ($one in $Worker) {
        for ($line = $one.Greeting.Result; $line -notlike 'Working on*'; $line = $one.Process.StandardOutput.ReadLine()) {
            if ($null -eq $line) { throw "The worker did not start. $($one.Errors.Result)" }
        }
        $one.Log = $one.Process.StandardOutput.ReadToEndAsync()
    }
}

function Send-Signal($Worker, [string] $Signal) {
    sh -c 'kill -s "$0" "$1"' $Signal $Worker.Process.Id
}

function Stop-TestWorker([object[]] $Worker) {
    foreach ($one in $Worker) {
        $one.Process.Kill()
        $one.Process.WaitForExit()
    }
}

function Assert-SameFile([string] $Actual, [string] $Expected) {
    (Test-Path -LiteralPath $Actual) | Should -Be (Test-Path -LiteralPath $Expected) -Because "$Actual is to exist if $Expected does"
    if (Test-Path -LiteralPath $Expected) {
        (Get-FileHash -LiteralPath $Actual).Hash | Should -Be (Get-FileHash -LiteralPath $Expected).Hash -Because "$Actual is to equal $Expected"
    }
}

# All that a run counted, as text to compare.
function Get-Account($Run) {
    @(
        $Run | Select-Object Name, Status, Read, Added, Written, Rejected, Filtered, Merged, WithErrors, Cost, PlanHash
        $Run.Steps | Select-Object * -ExcludeProperty Duration
        $Run.Fields | Sort-Object Name | Select-Object Name, FilledBefore, FilledAfter, { "$($_.Sources.GetEnumerator() | Sort-Object Key)" }
        $Run.Errors | Select-Object Step, Field, Rule, Rejected, Count, { $_.Samples -join '|' }, { $_.Samples.Record -join '|' }
    ).ForEach{ $_.PSObject.Properties.Value.ForEach{ $_ -is [decimal] ? [double] $_ : $_ } -join ';' } -join "`n"
}
