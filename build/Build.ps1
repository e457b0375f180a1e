# Compiles the cmdlets and lays the module's generated files out in module/bin and en-US.
param([string] $Configuration = 'Release')

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"

# The analyzers would double the time of a user's first build. The Lint task runs them.
Invoke-Program dotnet 'build', "$Root/src/DataPipe.Cmdlets", '--configuration', $Configuration, '--verbosity', 'quiet', '--nologo', '-p:RunAnalyzers=false'

$built = Join-Path $Root 'artifacts/bin/DataPipe.Cmdlets' $Configuration.ToLowerInvariant()
$bin = Join-Path $Root 'module/bin'
$wanted = '^([^/]+\.(dll|deps\.json)|runtimes/(linux|linux-musl|osx|win)-(x64|arm64)/.+)$'
foreach ($file in Get-ChildItem -LiteralPath $built -Recurse -File) {
    $name = [IO.Path]::GetRelativePath($built, $file.FullName).Replace('\', '/')
    $target = [IO.FileInfo] (Join-Path $bin $name)
    if ($name -match $wanted -and $target.LastWriteTimeUtc -ne $file.LastWriteTimeUtc) {
        # Deleted first: writing into a file that a running shell has mapped would crash that shell.
        $target.Directory.Create()
        $target.Delete()
        $file.CopyTo($target.FullName).LastWriteTimeUtc = $file.LastWriteTimeUtc
    }
}

# A library that is no longer used must not ship.
Get-ChildItem -LiteralPath $bin -Filter *.dll | Where-Object { -not [IO.File]::Exists((Join-Path $built $_.Name)) } | ForEach-Object Delete

# One file of views loads faster than several.
$views = foreach ($file in Get-ChildItem -LiteralPath "$Root/module/views" -Filter *.ps1xml) {
    ([xml] [IO.File]::ReadAllText($file.FullName)).Configuration.ViewDefinitions.InnerXml
}
[IO.File]::WriteAllText("$bin/DataPipe.Format.ps1xml", "<Configuration><ViewDefinitions>$(-join $views)</ViewDefinitions></Configuration>")

& "$PSScriptRoot/Precompile.ps1" -Bin $bin
& "$PSScriptRoot/Help.ps1"
