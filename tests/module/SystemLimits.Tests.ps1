BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    # Runs a command in a process whose files cannot pass 1,000 blocks, and returns its error's id and message.
    function Invoke-WithFileLimit([string] $Command, [string] $Scratch = [IO.Path]::GetTempPath()) {
        # The runtime maps its code through a file, which the limit would refuse too.
        $limited = 'trap "" XFSZ; ulimit -f 1000; TMPDIR=$0 DOTNET_EnableWriteXorExecute=0 exec "$@"'
        $script = "Import-Module '$Manifest'; try { $Command } catch { `$_.FullyQualifiedErrorId + ' ' + `$_ }"
        sh -c $limited $Scratch @PwshCommand -NoProfile -Command $script
    }
}

Describe 'A file that outgrows its file system' {
    It 'is a CannotWrite error that leaves the old file and nothing else' -Skip:(-not $IsLinux) {
        $folder = New-Item "$TestDrive/limited" -ItemType Directory
        Set-Content "$folder/out.csv" 'old'
        $said = Invoke-WithFileLimit "1..3000 | ForEach-Object { @{ a = 'x' * 1000 } } | Export-DataPipeFile '$folder/out.csv' -ErrorAction Stop"

        $said | Should -BeLike 'CannotWrite*out.csv*larger than the file system*'
        (Get-ChildItem $folder -Force).Name | Should -Be 'out.csv'
        Get-Content "$folder/out.csv" | Should -Be 'old'
    }
}

Describe 'Scratch files' -Tag OneHost -Skip:(-not $IsLinux) {
    BeforeAll {
        $folder = (New-Item "$TestDrive/spill" -ItemType Directory).FullName
        $scratch = (New-Item "$TestDrive/scratch" -ItemType Directory).FullName
        $padding = 'x' * 4000
        [IO.File]::WriteAllLines("$folder/big.csv", [string[]] (@('id') + (1..15000).ForEach{ "$_$padding" }))
    }

    BeforeEach { Set-Content "$folder/out.csv" 'old' }

    It 'that outgrow their disk fail <_>, and change nothing' -ForEach 'sort: id', 'group: { by: id }' {
        Set-Content "$TestDrive/full.yaml" "steps: [{ $_ }, { take: 1 }]"
        $said = Invoke-WithFileLimit "Invoke-DataPipeline '$TestDrive/full.yaml' '$folder/big.csv' -OutputPath '$folder/out.csv'" $scratch

        $said | Should -BeLike "CannotWrite*scratch file*$scratch*TMPDIR*"
        Get-Content "$folder/out.csv" | Should -Be 'old'
        (Get-ChildItem $folder -Force).Name | Should -Be 'big.csv', 'out.csv'
    }

    It 'do not outlive a kill' {
        $waits = { Invoke-DataPipeline @{ steps = @{ sort = 'id' }, @{ script = { [Console]::WriteLine('sorted'); Start-Sleep 300 } } } big.csv -OutputPath out.csv }
        $process = Start-Pwsh '-Command', "Import-Module '$Manifest'; $waits" $folder @{ TMPDIR = $scratch }
        try {
            $process.StandardOutput.ReadLine() | Should -Be 'sorted'
            (Get-ChildItem "/proc/$($process.Id)/fd").LinkTarget -like "$scratch/datapipe-scratch-*" | Should -Not -BeNullOrEmpty
        }
        finally {
            $process.Kill()
            $process.WaitForExit()
        }

        Get-ChildItem $scratch -Filter 'datapipe*' -Force | Should -BeNullOrEmpty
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
