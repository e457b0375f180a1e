# Deploys only if the environment's .env files satisfy .env.schema. Otherwise it lists every fault and exits with 1.
param([string] $Environment = 'production')

$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../../DataPipe.psd1"
Test-DotEnv -Directory $PSScriptRoot -Environment $Environment -Schema "$PSScriptRoot/.env.schema" -Assert
Use-DotEnv -Directory $PSScriptRoot -Environment $Environment { "Deploying $env:APP_NAME to $env:APP_URL with $env:WORKERS workers." }
