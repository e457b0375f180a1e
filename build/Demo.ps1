# Runs examples/orders and shows what came of it.
$ErrorActionPreference = 'Stop'
$root = Split-Path $PSScriptRoot
Import-Module "$root/DataPipe.psd1"

$example = Join-Path $root examples orders
$output = Join-Path ([IO.Directory]::CreateDirectory("$root/artifacts/demo").FullName) clean.csv

'The input, examples/orders/orders.csv:', ''
Get-Content -LiteralPath "$example/orders.csv"

'', 'PS> Invoke-DataPipeline orders.yaml -Path orders.csv -OutputPath clean.csv'
$run = Invoke-DataPipeline "$example/orders.yaml" -LiteralPath "$example/orders.csv" -OutputPath $output -WarningAction Ignore
$run | Format-Table Status, Read, Written, Rejected, Filtered

'The result, artifacts/demo/clean.csv:'
Import-DataPipeFile -LiteralPath $output | Format-Table

'The rejects, artifacts/demo/clean.csv.rejects.jsonl:'
Import-DataPipeFile -LiteralPath $run.RejectPath |
    Format-Table line, step, @{ Name = 'field'; Expression = { $_.errors.field } }, @{ Name = 'message'; Expression = { $_.errors.message } }

"Where the first order's email and currency came from:"
$first = Invoke-DataPipeline "$example/orders.yaml" -LiteralPath "$example/orders.csv" -Detailed | Select-Object -First 1
$first.Explain('email') + $first.Explain('currency') | Out-String
