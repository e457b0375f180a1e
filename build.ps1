#!/usr/bin/env pwsh
#Requires -Version 7.4
<#
.SYNOPSIS
Builds, tests and packages DataPipe. It needs only the .NET SDK.

.PARAMETER Task
Build    Builds the module into module/bin, so that Import-Module ./DataPipe.psd1 works.
Demo     Builds, runs examples/orders and shows its result and rejects.
Test     Builds, then runs xunit and Pester.
Lint     Checks formatting, analyzers and the syntax of every script.
#>
[CmdletBinding()]
param(
    [ValidateSet('Build', 'Demo', 'Test', 'Lint')]
    [string] $Task = 'Build',

    [ValidateSet('Release', 'Debug')]
    [string] $Configuration = 'Release'
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/build/Common.ps1"

if ($Task -ne 'Lint') {
    & "$PSScriptRoot/build/Build.ps1" -Configuration $Configuration
}

switch ($Task) {
    'Demo' { Invoke-Pwsh "$PSScriptRoot/build/Demo.ps1" }
    'Test' { & "$PSScriptRoot/build/Test.ps1" -Configuration $Configuration }
    'Lint' { & "$PSScriptRoot/build/Lint.ps1" }
}
