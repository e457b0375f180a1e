# Copies the built module into a new folder. The layout is the checkout's, so the one manifest serves both.
param([Parameter(Mandatory)] [string] $Destination)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
. "$PSScriptRoot/Common.ps1"
. "$PSScriptRoot/Notices.ps1"

Remove-Folder $Destination
$null = [IO.Directory]::CreateDirectory($Destination)
foreach ($name in 'DataPipe.psd1', 'LICENSE', 'README.md', 'THIRD-PARTY-NOTICES.md', 'docs', 'en-US', 'module', 'schema') {
    Copy-Item -LiteralPath (Join-Path $Root $name) $Destination -Recurse
}

# The build has joined these into one file in module/bin.
Remove-Folder "$Destination/module/views"
Copy-Licence "$Destination/licenses"
