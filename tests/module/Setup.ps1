# Dot-sourced in each test file's BeforeAll: imports the built module and gives $Root, $PwshCommand and a few helpers.
. "$PSScriptRoot/../../build/Common.ps1"
$Manifest = Join-Path $Root 'DataPipe.psd1'

# Makes a missing Detach show, here and in the processes that tests start. See "Borrowed text" in docs/architecture.md.
$env:DATAPIPE_TEST_OVERWRITE_TEXT = 1

# Keeps tests from making a key in the user's data folder.
$env:DATAPIPE_CHECKPOINT_KEY = '7' * 64
Import-Module $Manifest

# A path under ../shared. Skips the test where that folder is absent.
function Get-SharedPath([string] $Path) {
    $full = [IO.Path]::GetFullPath("$Root/../shared/$Path")
    if (-not (Test-Path -LiteralPath $full)) {
        Set-ItResult -Skipped -Because "../shared/$Path is absent"
    }
    $full
}

# Goes into a new, empty folder. Pop-Location leaves it.
function Enter-TestFolder {
    Push-Location -LiteralPath (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName
}

function Use-Steps([object[]] $Step, [object[]] $Record, [hashtable] $Run = @{}) {
    $Record | Invoke-DataPipeline (New-DataPipeline -Step $Step) @Run
}

# Gives an action the URL of a new demo server, and fails if a request arrives there.
function Assert-NoRequest([scriptblock] $Action) {
    $idle = & "$Root/examples/tools/Start-DemoServer.ps1"
    try { & $Action $idle.Url }
    finally { $idle.Stop() }
    $idle.Calls | Should -Be 0 -Because 'nothing is to be sent'
}

# Starts a real PowerShell process, not the dotnet tool's launcher, with its output redirected.
function Start-Pwsh([string[]] $ArgumentList, [string] $WorkingDirectory = $PWD.ProviderPath, [hashtable] $Environment = @{}) {
    $start = [Diagnostics.ProcessStartInfo]::new($PwshCommand[0])
    @($PwshCommand | Select-Object -Skip 1) + '-NoProfile', '-NonInteractive' + $ArgumentList | ForEach-Object { $start.ArgumentList.Add($_) }
    $start.WorkingDirectory = $WorkingDirectory
    $Environment.GetEnumerator() | ForEach-Object { $start.Environment[$_.Key] = $_.Value }
    $start.RedirectStandardInput = $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $process = [Diagnostics.Process]::Start($start)
    $process.StandardInput.Close()
    $process
}

# Runs a PowerShell process to its end.
function Invoke-ChildPwsh([string[]] $ArgumentList, [string] $WorkingDirectory = $PWD.ProviderPath, [hashtable] $Environment = @{}) {
    $process = Start-Pwsh $ArgumentList $WorkingDirectory $Environment
    $errors = $process.StandardError.ReadToEndAsync()
    $output = $process.StandardOutput.ReadToEnd()
    $process.WaitForExit()
    [pscustomobject] @{ ExitCode = $process.ExitCode; Output = $output; Error = $errors.Result }
}

# Fails if a committed file differs from what is generated now. With DATAPIPE_UPDATE=1 it rewrites the file.
function Assert-Current([string] $Path, [string[]] $Line) {
    $full = Join-Path $Root $Path
    $expected = ($Line -join "`n").ReplaceLineEndings("`n") + "`n"
    if ($env:DATAPIPE_UPDATE -eq '1') {
        [IO.File]::WriteAllText($full, $expected)
    }
    $actual = [IO.File]::ReadAllText($full)
    if ($actual -cne $expected) {
        $changes = Compare-Object ($actual -split "`n") ($expected -split "`n") -CaseSensitive | ForEach-Object { "$($_.SideIndicator -eq '=>' ? '+' : '-') $($_.InputObject)" }
        throw "$Path is stale. If the change is meant, run the tests with DATAPIPE_UPDATE=1 to rewrite it.`n$($changes -join "`n")"
    }
}
