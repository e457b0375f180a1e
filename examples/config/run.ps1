#Requires -Version 7.4
# Takes web.config through YAML and JSON and back to XML, and checks that nothing changed on the way.
[CmdletBinding()]
param([string] $OutputFolder = (Join-Path $PSScriptRoot 'out'))

$ErrorActionPreference = 'Stop'
if (-not (Get-Module DataPipe)) {
    Import-Module "$PSScriptRoot/../../DataPipe.psd1"
}

$source = Join-Path $PSScriptRoot 'web.config'
$folder = New-Item -ItemType Directory -Path $OutputFolder -Force
$yaml, $json, $xml = 'web.yaml', 'web.json', 'web.config' | ForEach-Object { Join-Path $folder $_ }

# -ForceList makes a lone <add> or <rule> a list too, so that whatever reads the YAML meets one shape.
Convert-DataPipeFile -LiteralPath $source -OutputPath $yaml -ForceList add, rule
Convert-DataPipeFile -LiteralPath $yaml -OutputPath $json
Convert-DataPipeFile -LiteralPath $json -OutputPath $xml -Root configuration

if (Compare-Object (Get-Content -LiteralPath $source) (Get-Content -LiteralPath $xml) -CaseSensitive -SyncWindow 0) {
    throw "$xml differs from $source."
}

'web.config came back unchanged through YAML and JSON.'
