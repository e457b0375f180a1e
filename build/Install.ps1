# Copies the built module into a folder of modules, by default the current user's.
param([string] $Destination)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Common.ps1"

$modules = if ($Destination) {
    $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Destination)
}
elseif ($IsWindows) {
    Join-Path ([Environment]::GetFolderPath('MyDocuments')) 'PowerShell/Modules'
}
else {
    [Management.Automation.Platform]::SelectProductNameForDirectory('USER_MODULES')
}

$version = (Import-PowerShellDataFile -LiteralPath "$Root/DataPipe.psd1").ModuleVersion
$target = Join-Path $modules 'DataPipe' $version

# Folders are swapped whole, so that a failure leaves the installed module as it was.
& "$PSScriptRoot/Layout.ps1" -Destination "$target.new"
Remove-Folder "$target.old"
if ([IO.Directory]::Exists($target)) {
    try {
        [IO.Directory]::Move($target, "$target.old")
    }
    catch {
        Remove-Folder "$target.new"
        throw "$target cannot be replaced. Close each PowerShell that uses DataPipe, and try again. $($_.Exception.InnerException.Message)"
    }
}
[IO.Directory]::Move("$target.new", $target)
Remove-Folder "$target.old"

"DataPipe $version is installed in $target. A PowerShell that has already loaded DataPipe must be started again."
