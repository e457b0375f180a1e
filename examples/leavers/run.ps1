# Reconciles HR's staff list with the directory and the demo server's API, and writes a workbook of leavers.
[CmdletBinding()]
param(
    [datetime] $AsOf = '2024-06-30',
    [string] $OutputFolder = "$PSScriptRoot/out"
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module DataPipe)) {
    Import-Module "$PSScriptRoot/../../DataPipe.psd1"
}

$null = New-Item -ItemType Directory -Path $OutputFolder -Force
$server = & "$PSScriptRoot/../tools/Start-DemoServer.ps1"
try {
    $leavers = @{
        Pipeline    = "$PSScriptRoot/leavers.yaml"
        LiteralPath = "$PSScriptRoot/Personalliste.csv"
        OutputPath  = "$OutputFolder/leavers.xlsx"
        EnvFile     = "$PSScriptRoot/demo.env"
        Parameter   = @{ api = $server.Url; asOf = $AsOf }
    }
    $run = Invoke-DataPipeline @leavers
}
finally {
    $server.Stop()
}

"$($run.Read) people: $($run.Written) have left, $($run.Filtered) have not, $($run.Rejected) rejected"
if ($run.Rejected) {
    Import-DataPipeFile -LiteralPath $run.RejectPath | ForEach-Object { "Line $($_.line): $($_.errors.message)" }
}
