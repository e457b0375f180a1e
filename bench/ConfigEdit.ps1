<#
.SYNOPSIS
Times one edit of a 10 MB config file against reading that file, in each format. The edit may take 3 times as long.

.DESCRIPTION
Import-DataPipeFile reads the file into objects. Get-DataPipeValue only parses it, and is the harder measure. The three
take turns in one process, and the first round, which loads and compiles code, does not count.
#>
[CmdletBinding()]
param(
    [ValidateSet('json', 'yaml', 'toml', 'xml', 'ini')]
    [string[]] $Format = ('json', 'yaml', 'toml', 'xml', 'ini'),

    [int] $Megabytes = 10,

    [int] $Rounds = 5,

    # Counts the processor's time, for a machine that is busy with other work.
    [switch] $Cpu
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Measure.ps1"
Import-Module "$PSScriptRoot/../DataPipe.psd1"

# The start of the file, one service with {0} for its number, and the end.
$layouts = @{
    json = "{`n", "  `"s{0}`": {{`n    `"host`": `"host{0}.example.org`",`n    `"port`": 8080,`n    `"tags`": [`"web`", `"eu`"]`n  }},`n", "  `"version`": 1`n}`n"
    yaml = '', "s{0}:`n  host: host{0}.example.org  # primary`n  port: 8080`n  tags: [web, eu]`n", ''
    toml = '', "[s{0}]`nhost = `"host{0}.example.org`"  # primary`nport = 8080`ntags = [`"web`", `"eu`"]`n`n", ''
    xml  = "<services>`n", "  <s{0} host=`"host{0}.example.org`"> <!-- primary -->`n    <port>8080</port>`n    <tag>web</tag>`n    <tag>eu</tag>`n  </s{0}>`n", "</services>`n"
    ini  = '', "[s{0}]`nhost = host{0}.example.org  ; primary`nport = 8080`ntags = web, eu`n`n", ''
}

function Measure-Work([scriptblock] $Work) {
    [GC]::Collect()
    $process = [Diagnostics.Process]::GetCurrentProcess()
    $before = $process.TotalProcessorTime
    $elapsed = Measure-Command $Work
    $process.Refresh()
    ($Cpu ? $process.TotalProcessorTime - $before : $elapsed).TotalSeconds
}

$folder = [IO.Directory]::CreateTempSubdirectory('datapipe-config-')
try {
    foreach ($name in $Format) {
        $start, $service, $end = $layouts[$name]
        $text = [Text.StringBuilder]::new($start)
        for ($count = 0; $text.Length -lt $Megabytes * 1e6; $count++) {
            $null = $text.AppendFormat($service, $count)
        }
        $path = Join-Path $folder "services.$name"
        [IO.File]::WriteAllText($path, $text.Append($end).ToString())
        $port = "s$($count -shr 1).port"

        $samples = foreach ($round in 0..$Rounds) {
            [pscustomobject] @{
                Import = Measure-Work { $null = Import-DataPipeFile -LiteralPath $path }
                Get    = Measure-Work { $null = Get-DataPipeValue -LiteralPath $path -Name $port }
                Set    = Measure-Work { Set-DataPipeValue -LiteralPath $path -Name $port -Value (9000 + $round) }
            }
        }

        $wasSet = (Get-DataPipeValue -LiteralPath $path -Name $port) -eq 9000 + $Rounds
        Set-DataPipeValue -LiteralPath $path -Name $port -Value 8080
        if (-not $wasSet -or -not $text.ToString().Equals([IO.File]::ReadAllText($path))) {
            throw "The edits of $name did not change the port, and it alone."
        }

        $import, $get, $set = 'Import', 'Get', 'Set' | ForEach-Object { Get-Median ($samples[1..$Rounds] | Select-Object -ExpandProperty $_) }
        [pscustomobject] @{
            Format     = $name
            Seconds    = [math]::Round($set, 2)
            OverImport = [math]::Round($set / $import, 2)
            OverGet    = [math]::Round($set / $get, 2)
        }
    }
}
finally {
    $folder.Delete($true)
}
