BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'A file that outgrows its file system' {
    It 'is a CannotWrite error that leaves the old file and nothing else' -Skip:(-not $IsLinux) {
        $folder = New-Item "$TestDrive/limited" -ItemType Directory
        Set-Content "$folder/out.csv" 'old'
        Set-Content "$TestDrive/write.ps1" {
            Import-Module $args[0]
            try { 1..3000 | ForEach-Object { @{ a = 'x' * 1000 } } | Export-DataPipeFile $args[1] -ErrorAction Stop }
            catch { "$($_.FullyQualifiedErrorId) $_" }
        }

        # The runtime maps its code through a file, which the limit would refuse too.
        $limited = 'trap "" XFSZ; ulimit -f 1000; DOTNET_EnableWriteXorExecute=0 exec "$@"'
        $said = sh -c $limited sh @PwshCommand -NoProfile -File "$TestDrive/write.ps1" $Manifest "$folder/out.csv"

        $said | Should -BeLike 'CannotWrite*out.csv*larger than the file system*'
        (Get-ChildItem $folder -Force).Name | Should -Be 'out.csv'
        Get-Content "$folder/out.csv" | Should -Be 'old'
    }
}

# Each case ends on one request that is too large. Many small ones would fill the heap, which can crash .NET 10 itself.
Describe 'Memory that runs out' {
    BeforeAll {
        $folder = (New-Item "$TestDrive/memory" -ItemType Directory).FullName
        Set-Content "$folder/big.json" "{`"a`":[$('[1],' * 5000000)1]}"
        Set-Content "$folder/one.csv" 'n', ('x' * 67)

        function Invoke-Cramped([string] $Command) {
            Invoke-ChildPwsh '-Command', "Import-Module '$Manifest'; $Command" $folder @{ DOTNET_GCHeapHardLimit = '0x8000000' }
        }
    }

    BeforeEach { Set-Content "$folder/out.jsonl" 'old' }

    It 'is an error that names the file being read' {
        (Invoke-Cramped 'Convert-DataPipeFile big.json out.jsonl').Error | Should -BeLike '*big.json: Memory ran out*128 MiB*'
        Get-Content "$folder/out.jsonl" | Should -Be 'old'
    }

    It 'fails a run and ends the script, which would otherwise use the old file' {
        $child = Invoke-Cramped { Invoke-DataPipeline @{ steps = @(@{ clean = @{ n = @{ repeat = @{ times = 1000000 } } } }) } one.csv -OutputPath out.jsonl; 'went on' }

        $child.Error | Should -BeLike '*Memory ran out*128 MiB*'
        $child.ExitCode, $child.Output | Should -Be 1, ''
        Get-Content "$folder/out.jsonl" | Should -Be 'old'
    }
}
