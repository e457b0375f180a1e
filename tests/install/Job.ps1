# What a user does after installing, with no Import-Module. It runs in a copy of examples/orders and reports as JSON.
$ErrorActionPreference = 'Stop'
$topic = Get-Help about_DataPipe_Expressions
$run = Invoke-DataPipeline orders.yaml -Path orders.csv -OutputPath clean.csv -History -Store runs.db -WarningAction Ignore
Convert-DataPipeFile clean.csv clean.parquet
Set-Content .env 'GREETING=hello'
$base = (Get-Module DataPipe).ModuleBase

@{
    ModuleBase = $base
    Written    = $run.Written
    Recorded   = (Get-DataPipeRun -Store runs.db).Written
    InParquet  = @(Import-DataPipeFile clean.parquet).Count
    View       = $run | Out-String
    Synopsis   = (Get-Help Invoke-DataPipeRule).Synopsis
    Topic      = $topic.Name
    Step       = @(New-DataPipeStep Score)[0].Exists
    Script     = & "$base/module/datapipe-dotenv.ps1" debug | Out-String
} | ConvertTo-Json
