# How the benchmarks time things. Contestants run in $Folder, $Runs times each: the script that dot-sources this sets both.

. "$PSScriptRoot/../build/Common.ps1"
$ImportModule = "Import-Module '$((Join-Path $Root DataPipe.psd1).Replace("'", "''"))'"
$GnuTime = $IsLinux -and (Test-Path /usr/bin/time)

# One contestant: a command line, or with -Pwsh, PowerShell code for a new process. Check throws if its output is wrong.
function New-Contestant([string] $Name, [string[]] $Command, [string] $Pwsh, [scriptblock] $Check = {}, [int] $Times = $Runs) {
    if ($Pwsh) {
        $Command = $PwshCommand + '-NoProfile', '-NonInteractive', '-Command', $Pwsh
    }
    [pscustomobject] @{ Name = $Name; Command = $Command; Check = $Check; Times = $Times; Samples = [Collections.Generic.List[double]]::new(); Seconds = 0.0; MiB = 0 }
}

# A contestant that is another program, or nothing where that is not on the PATH.
function New-Peer([string] $Name, [string] $Program, [string[]] $Command, [int] $Times = $Runs) {
    if (Get-Command $Program -CommandType Application -ErrorAction Ignore) {
        New-Contestant $Name $Command -Times $Times
    }
}

# Runs a contestant once. Its time is that of the whole process, unless it prints a line "seconds 1.23".
function Invoke-Contestant([pscustomobject] $Contestant, [scriptblock] $Prepare = {}) {
    & $Prepare
    Remove-Item "$Folder/out.*"
    $command = $GnuTime ? @('/usr/bin/time', '-o', "$Folder/memory.txt", '-f', '%M') + $Contestant.Command : $Contestant.Command
    $start = [Diagnostics.ProcessStartInfo]::new($command[0], [string[]] ($command | Select-Object -Skip 1))
    $start.WorkingDirectory = $Folder
    $start.RedirectStandardOutput = $true
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $process = [Diagnostics.Process]::Start($start)
    $output = $process.StandardOutput.ReadToEnd()
    $process.WaitForExit()
    $seconds = $clock.Elapsed.TotalSeconds
    if ($process.ExitCode -ne 0) {
        throw "$($Contestant.Name) ended with exit code $($process.ExitCode). $output"
    }
    if ($GnuTime) {
        $Contestant.MiB = [math]::Max($Contestant.MiB, [int] ([int] (Get-Content "$Folder/memory.txt") / 1024))
    }
    $output -match '(?m)^seconds (\S+)' ? [double] $Matches[1] : $seconds
}

# Runs the contestants in turn, and gives the first one's median time over each other's. Prepare runs before each run, untimed.
function Compare-Contestant([string] $Work, [object[]] $Contestant, [scriptblock] $Prepare = {}) {
    $all = @($Contestant | Where-Object { $_ })

    # The first run of each warms the file cache and is checked. It counts only for one that is run once.
    foreach ($one in $all) {
        $seconds = Invoke-Contestant $one $Prepare
        & $one.Check
        if ($one.Times -eq 1) { $one.Samples.Add($seconds) }
    }
    foreach ($round in 1..$Runs) {
        $all.Where{ $_.Samples.Count -lt $_.Times }.ForEach{ $_.Samples.Add((Invoke-Contestant $_ $Prepare)) }
    }
    foreach ($one in $all) {
        $one.Seconds = Get-Median $one.Samples
    }
    foreach ($peer in $all.Count -gt 1 ? $all[1..($all.Count - 1)] : , $null) {
        [pscustomobject] @{
            Work        = $Work
            Seconds     = [math]::Round($all[0].Seconds, 2)
            MiB         = $all[0].MiB
            Peer        = $peer.Name
            PeerSeconds = $peer ? [math]::Round($peer.Seconds, 2) : $null
            PeerMiB     = $peer.MiB
            Ratio       = $peer ? [math]::Round($all[0].Seconds / $peer.Seconds, 2) : $null
        }
    }
}

function Get-Median([double[]] $Sample) {
    $sorted = @($Sample | Sort-Object)
    ($sorted[[math]::Floor(($sorted.Count - 1) / 2)] + $sorted[[math]::Floor($sorted.Count / 2)]) / 2
}
