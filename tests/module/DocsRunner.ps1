# Runs the PowerShell blocks of one page, for Docs.Tests.ps1, which gives it a runspace of its own.
param([string] $Manifest, [string] $Folder, [hashtable[]] $Block)

Import-Module $Manifest
Set-Location -LiteralPath $Folder
$ErrorActionPreference = 'Stop'

# The page's code shares this scope, so the loop's variable has a name that no page would use.
foreach ($DocsRunnerBlock in $Block) {
    try {
        # Formatted, so that the views are run too.
        . ([scriptblock]::Create($DocsRunnerBlock.Text)) | Out-String -Width 200
    }
    catch {
        throw "The block at line $($DocsRunnerBlock.Line) failed: $_"
    }
}
