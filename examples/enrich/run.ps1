# Enriches leads.csv from the CRM dump and then the demo server's batch API, within a budget.
# If the budget runs out, it carries on with a larger one. Then it writes the report.
[CmdletBinding()]
param(
    [decimal] $LargerBudget = 0.50,
    [string] $OutputFolder = "$PSScriptRoot/out"
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module DataPipe)) {
    Import-Module "$PSScriptRoot/../../DataPipe.psd1"
}

function Format-Run([string] $Title, [DataPipe.PipelineRun] $Run) {
    "${Title}: $($Run.Written) written, $($Run.Filtered) merged, $($Run.Rejected) rejected, cost $($Run.Cost)"
}

$null = New-Item -ItemType Directory -Path $OutputFolder -Force
$server = & "$PSScriptRoot/../tools/Start-DemoServer.ps1"
try {
    $enrich = @{
        Pipeline    = "$PSScriptRoot/enrich.yaml"
        LiteralPath = "$PSScriptRoot/leads.csv"
        OutputPath  = "$OutputFolder/enriched.csv"
        EnvFile     = "$PSScriptRoot/demo.env"
        Parameter   = @{ api = $server.Url }
    }

    $forecast = Invoke-DataPipeline @enrich -WhatIf
    "To buy: $($forecast.MaxCalls) addresses"

    $run = Invoke-DataPipeline @enrich
    Format-Run 'First run' $run

    if ($run.Errors.Rule -contains 'budget') {
        $run = Invoke-DataPipeline @enrich -Resume -Budget $LargerBudget
        Format-Run 'Resumed' $run
    }
    $run | Export-DataPipeReport "$OutputFolder/report.html"
}
finally {
    $server.Stop()
}
