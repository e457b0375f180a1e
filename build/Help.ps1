# Generates what Get-Help shows into en-US, beside the manifest, where PowerShell looks. Does nothing if that is up to date.
$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"

$topics = @{
    about_DataPipe             = 'README.md'
    about_DataPipe_Pipelines   = 'docs/pipelines.md'
    about_DataPipe_Expressions = 'docs/expressions.md'
}
$folder = Join-Path $Root 'en-US'
$maml = Join-Path $folder 'DataPipe.Cmdlets.dll-Help.xml'
$stampPath = Join-Path $Root 'artifacts/help.stamp'

$sources = [IO.Directory]::GetFiles("$Root/docs/cmdlets") + [IO.Directory]::GetFiles("$PSScriptRoot/help") +
    (@($topics.Values) + 'DataPipe.psd1', 'module/bin/DataPipe.Cmdlets.dll', 'build/Help.ps1').ForEach{ "$Root/$_" }
$stamp = $sources.ForEach{ "$_ $([IO.File]::GetLastWriteTimeUtc($_).Ticks)" } | Sort-Object | Out-String
if ([IO.File]::Exists($maml) -and [IO.File]::Exists($stampPath) -and [IO.File]::ReadAllText($stampPath) -eq $stamp) {
    return
}

Remove-Folder $folder
$null = [IO.Directory]::CreateDirectory($folder)
foreach ($topic in $topics.GetEnumerator().Where{ [IO.File]::Exists("$Root/$($_.Value)") }) {
    & "$PSScriptRoot/help/About.ps1" -Page $topic.Value -Path (Join-Path $folder "$($topic.Key).help.txt")
}
Invoke-Pwsh "$PSScriptRoot/help/Maml.ps1" $maml
[IO.File]::WriteAllText($stampPath, $stamp)
