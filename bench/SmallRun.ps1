<#
.SYNOPSIS
Times a run of one record through an http step, in a warm shell, against Invoke-RestMethod asking the same.

.DESCRIPTION
The two take turns, and the medians are compared. The service is the demo server, in the same process.
#>
[CmdletBinding()]
param([int] $Rounds = 51)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Measure.ps1"
Import-Module "$PSScriptRoot/../DataPipe.psd1"

$server = & "$PSScriptRoot/../examples/tools/Start-DemoServer.ps1"
try {
    $pipeline = New-DataPipeline -Name small -Step @{
        http     = @{ url = "$($server.Url)/people/{email}"; auth = @{ bearer = 'demo-key' } }
        provides = @{ company = '$_.employer.name' }
    }
    $times = foreach ($round in 1..$Rounds) {
        [pscustomobject] @{
            Ours = Measure-Command { @{ email = 'ann@initech.example' } | Invoke-DataPipeline $pipeline }
            Peer = Measure-Command { Invoke-RestMethod "$($server.Url)/people/ann@initech.example" -Headers @{ Authorization = 'Bearer demo-key' } }
        }
    }
    if ($server.Calls -ne 2 * $Rounds) {
        throw "The server got $($server.Calls) calls where $(2 * $Rounds) were due."
    }

    $ours = Get-Median $times.Ours.TotalMilliseconds
    $peer = Get-Median $times.Peer.TotalMilliseconds
    [pscustomobject] @{ DataPipeMs = [math]::Round($ours, 1); InvokeRestMethodMs = [math]::Round($peer, 1); Ratio = [math]::Round($ours / $peer, 2) }
}
finally {
    $server.Stop()
}
