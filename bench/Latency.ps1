<#
.SYNOPSIS
Times a run that waits on a slow web service, against the ideal of keys x delay / concurrency.

.DESCRIPTION
The service is the demo server, in the same process. The first round also pays for loading and compiling code.
#>
[CmdletBinding()]
param(
    [int] $Keys = 2000,
    [int] $DelayMilliseconds = 50,
    [int] $Concurrency = 32,
    [int] $Rounds = 3
)

$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../DataPipe.psd1"

$ideal = $Keys * $DelayMilliseconds / 1000 / $Concurrency
$folder = [IO.Directory]::CreateTempSubdirectory('datapipe-latency-')
$server = & "$PSScriptRoot/../examples/tools/Start-DemoServer.ps1" -DelayMilliseconds $DelayMilliseconds
try {
    @('email') + (1..$Keys).ForEach{ "user$_@initech.example" } | Set-Content -LiteralPath "$folder/in.csv"
    $pipeline = New-DataPipeline -Name latency -Step @{
        name     = 'vendor'
        http     = @{ url = "$($server.Url)/people/{email}"; auth = @{ bearer = 'demo-key' }; concurrency = $Concurrency }
        provides = @{ company = '$_.employer.name' }
    }

    foreach ($round in 1..$Rounds) {
        $server.Reset()
        $clock = [Diagnostics.Stopwatch]::StartNew()
        $run = Invoke-DataPipeline $pipeline -LiteralPath "$folder/in.csv" -OutputPath "$folder/out$round.jsonl"
        $seconds = $clock.Elapsed.TotalSeconds
        if ($run.Status -ne 'Completed' -or $run.Written -ne $Keys -or $server.Calls -ne $Keys) {
            throw "The run is $($run.Status), with $($run.Written) records and $($server.Calls) calls where $Keys were due."
        }
        [pscustomobject] @{ Round = $round; Seconds = [math]::Round($seconds, 2); Ideal = [math]::Round($ideal, 2); Ratio = [math]::Round($seconds / $ideal, 2) }
    }
}
finally {
    $server.Stop()
    $folder.Delete($true)
}
