# Generates what Get-Help shows into en-US, beside the manifest, where PowerShell looks. Leaves alone what is up to date.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"

$topics = @{
    about_DataPipe             = 'README.md'
    about_DataPipe_Pipelines   = 'docs/pipelines.md'
    about_DataPipe_Expressions = 'docs/expressions.md'
}
$folder = [IO.Directory]::CreateDirectory("$Root/en-US").FullName
$stamps = [IO.Directory]::CreateDirectory("$Root/artifacts/help").FullName

# The stamp lists the sources with their times, so a deleted or an older source counts as a change too.
function Update-HelpFile([string] $Name, [string[]] $Source, [scriptblock] $Write) {
    $path, $stampPath = (Join-Path $folder $Name), (Join-Path $stamps $Name)
    $stamp = ($Source + [IO.Directory]::GetFiles("$PSScriptRoot/help")).ForEach{ "$([IO.Path]::GetFileName($_)) $([IO.File]::GetLastWriteTimeUtc($_).Ticks)" } -join "`n"
    if (-not ([IO.File]::Exists($path) -and [IO.File]::Exists($stampPath) -and [IO.File]::ReadAllText($stampPath) -eq $stamp)) {
        & $Write $path
        [IO.File]::WriteAllText($stampPath, $stamp)
    }
}

# A missing page is for the tests to report. It must not keep anybody from building.
foreach ($topic in $topics.GetEnumerator().Where{ [IO.File]::Exists("$Root/$($_.Value)") }) {
    Update-HelpFile "$($topic.Key).help.txt" "$Root/$($topic.Value)" { & "$PSScriptRoot/help/About.ps1" -Page $topic.Value -Path $args[0] }
}

$sources = [IO.Directory]::GetFiles("$Root/docs/cmdlets") + "$Root/DataPipe.psd1" + "$Root/module/bin/DataPipe.Cmdlets.dll"
Update-HelpFile DataPipe.Cmdlets.dll-Help.xml $sources { Invoke-Pwsh "$PSScriptRoot/help/Maml.ps1" $args[0] }
