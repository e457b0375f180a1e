# What only Windows has. The build task TestWine runs these on Linux.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $checked = @{ steps = @(@{ clean = @{ n = 'to_int' } }) }

    # Excel lets others read a file that it has open, but not write, rename or delete it.
    function Invoke-WhileHeld([string] $Name, [scriptblock] $Action, [IO.FileShare] $Share = 'Read', [IO.FileAccess] $Access = 'ReadWrite') {
        $held = [IO.File]::Open((Convert-Path $Name), 'Open', $Access, $Share)
        try { & $Action } finally { $held.Dispose() }
    }
}

Describe 'On Windows' -Skip:(-not $IsWindows) {
    BeforeEach {
        Enter-TestFolder
        Set-Content in.csv n, 1, x
        $PSDefaultParameterValues = @{ 'Invoke-DataPipeline:WarningAction' = 'SilentlyContinue' }
    }

    AfterEach { Pop-Location }

    It 'runs the code that was precompiled for it' {
        (Get-Command Invoke-DataPipeline).ImplementingType.Assembly.Location | Should -BeLike '*\native\*-win-*'
    }

    Context 'a file that Excel holds' {
        It 'is read' {
            Invoke-WhileHeld in.csv { Import-DataPipeFile in.csv } | ForEach-Object n | Should -Be 1, x
        }

        It 'is refused as an output at the start, and the rejects stay' {
            Set-Content out.csv, out.csv.rejects.jsonl old
            $failure = Invoke-WhileHeld out.csv { { Invoke-DataPipeline $checked in.csv out.csv } | Should -Throw '*out.csv*Another program has it open*' -PassThru }
            $failure.Exception.Run.Read | Should -Be 0
            Get-Content out.csv, out.csv.rejects.jsonl | Should -Be old, old
        }

        It 'is refused by -Append' {
            Invoke-WhileHeld in.csv { { @{ n = 2 } | Export-DataPipeFile in.csv -Append } | Should -Throw -ErrorId 'CannotWrite,*' }
            (Get-ChildItem -Force).Name | Should -Be in.csv
        }

        It 'gets a warning if it holds the rejects of an earlier run' {
            Set-Content in.csv n, 1
            Set-Content out.csv.rejects.jsonl old
            $warnings = Invoke-WhileHeld out.csv.rejects.jsonl {
                $null = Invoke-DataPipeline $checked in.csv out.csv -WarningVariable said
                $said
            }
            "$warnings" | Should -BeLike '*out.csv.rejects.jsonl*earlier run*'
            Get-Content out.csv | Should -Be n, 1
        }
    }

    It 'puts the rejects back when a reader keeps the output from being replaced' {
        Set-Content out.csv, out.csv.rejects.jsonl old
        Invoke-WhileHeld out.csv -Access Read -Share ReadWrite { { Invoke-DataPipeline $checked in.csv out.csv } | Should -Throw -ErrorId 'CannotWrite*' }
        Get-Content out.csv, out.csv.rejects.jsonl | Should -Be old, old
        (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv, out.csv.rejects.jsonl
    }

    It 'takes <Form> for the same file, and so keeps the rejects of a run in place' -ForEach @(
        @{ Form = 'a backslash path'; Spell = { '.\in.csv' } }
        @{ Form = 'another case'; Spell = { "$PWD\IN.CSV".ToUpperInvariant() } }
        @{ Form = 'a path without its drive'; Spell = { "$PWD\in.csv".Substring(2) } }
        @{ Form = 'a \\?\ path'; Spell = { "\\?\$PWD\in.csv" } }
    ) {
        Set-Content in.csv.rejects.jsonl '{"line":99}'
        $null = Invoke-DataPipeline $checked in.csv (& $Spell)
        Get-Content in.csv | Should -Be n, 1
        (Import-DataPipeFile in.csv.rejects.jsonl).line | Should -Be 99, 3
    }

    It 'discards what goes to <_>' -ForEach 'NUL', 'nul', '\\.\NUL' {
        $run = Invoke-DataPipeline $checked in.csv $_ -To csv -ErrorAction SilentlyContinue
        $run.Written, $run.Rejected | Should -Be 1, 1
        (Invoke-DataPipeline $checked in.csv out.csv -RejectPath $_).Rejected | Should -Be 1
        @{ n = 1 } | Export-DataPipeFile $_ -Format jsonl -Append
        (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv
    }

    It 'keeps CR LF when it appends and edits, and writes LF in a new file' {
        @{ n = 2 } | Export-DataPipeFile in.csv -Append
        Get-Content -Raw in.csv | Should -BeExactly "n`r`n1`r`nx`r`n2`r`n"
        Set-Content .env A=1
        Set-DotEnv .env -Name B -Value 2
        Get-Content -Raw .env | Should -BeExactly "A=1`r`nB=2`r`n"
        Convert-DataPipeFile in.csv new.csv
        Get-Content -Raw new.csv | Should -BeExactly "n`n1`nx`n2`n"
    }

    Context 'the names of variables ignore case' {
        It 'in -Deny' {
            Set-Content .env Path=/elsewhere
            Use-DotEnv { $env:PATH } -Deny PATH | Should -Be $env:PATH
        }

        It 'in a cascade, with a warning' {
            Set-Content .env Db_Host=first, DB_HOST=second
            Set-Content .env.production Db_Host=production
            Use-DotEnv { $env:DB_HOST } -Environment production -WarningVariable said -WarningAction SilentlyContinue | Should -Be production
            $said[-1] | Should -BeLike '*Db_Host replaces DB_HOST of .env*'
        }

        It 'in -EnvFile and in a job' {
            Set-Content keys.env REGION_NAME=north
            $reading = @{ steps = @(@{ set = @{ region = '$env:region_name' } }) }
            (@{ n = 1 } | Invoke-DataPipeline $reading -EnvFile keys.env).region | Should -Be north
            $job = Use-DotEnv keys.env { Invoke-DataPipeline $reading in.csv out.csv -AsJob }
            $null = $job | Receive-Job -Wait -AutoRemoveJob
            (Import-DataPipeFile out.csv).region | Should -Be north, north
        }
    }
}
