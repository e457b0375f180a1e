# Cleans and enriches leads.csv against the demo server: first the forecast, then the run, then the run again from the cache.
[CmdletBinding()]
param([string] $OutputFolder = "$PSScriptRoot/out")

$ErrorActionPreference = 'Stop'
if (-not (Get-Module DataPipe)) {
    Import-Module "$PSScriptRoot/../../DataPipe.psd1"
}

$null = New-Item -ItemType Directory -Path $OutputFolder -Force
$server = & "$PSScriptRoot/../tools/Start-DemoServer.ps1"
try {
    $leads = @{
        Pipeline    = "$PSScriptRoot/leads.yaml"
        LiteralPath = "$PSScriptRoot/leads.csv"
        OutputPath  = "$OutputFolder/clean.jsonl"
        Store       = "$OutputFolder/store.db"
        EnvFile     = "$PSScriptRoot/demo.env"
        Parameter   = @{ api = $server.Url }
    }

    $forecast = Invoke-DataPipeline @leads -WhatIf
    "Forecast: $($forecast.MaxCalls) calls"

    foreach ($name in 'First run', 'Second run') {
        $server.Reset()
        $run = Invoke-DataPipeline @leads
        "${name}: $($run.Written) written, $($run.Rejected) rejected, $($server.Calls) calls, cost $($run.Cost)"
    }
}
finally {
    $server.Stop()
}
