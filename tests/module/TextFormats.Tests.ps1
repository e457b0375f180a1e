BeforeDiscovery {
    $SharedCases = @(Get-ChildItem "$PSScriptRoot/../../../shared/cases/files" -Directory -ErrorAction Ignore | ForEach-Object Name)
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    Push-Location $TestDrive
}

AfterAll {
    Pop-Location
}

Describe 'The shared cases of files' -Tag OneHost {
    BeforeAll {
        # Where the usual reading stays and a warning names the cure, this is the option that it names.
        $Cures = @{
            'csv-footer'       = '-FooterRows 2'
            'dotenv-backticks' = '-Lenient'
            'tsv-stray-quotes' = '-Quote none'
            'xlsx-merged-down' = '-FillMerged'
        }

        # Runs a command in the case's folder, with its outputs sent to the test's own.
        function Invoke-Case([string] $Folder, [string] $Command) {
            $out = New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))
            Push-Location -LiteralPath $Folder
            try {
                $said = & ([scriptblock]::Create(($Command -replace '\bout\.\w+', "'$out/`$0'"))) 3>&1
            }
            finally {
                Pop-Location
            }
            $file = Get-ChildItem $out -Filter out.json*
            [pscustomobject] @{
                Items    = @(Import-DataPipeFile $file)
                Warnings = @($said | Where-Object { $_ -is [Management.Automation.WarningRecord] }) -join "`n"
            }
        }
    }

    It '<_> holds' -ForEach ($SharedCases ? $SharedCases : 'each') {
        $folder = Get-SharedPath "cases/files/$_"
        $case = Import-DataPipeFile "$folder/case.json"
        $result = Invoke-Case $folder $case.command
        if ($case.orWarning -and $Cures[$_]) {
            $result.Warnings | Should -BeLike "*$($Cures[$_])*"
            $result = Invoke-Case $folder "$($case.command) $($Cures[$_])"
        }

        if ($case.expected -is [long]) {
            $result.Items | Should -HaveCount $case.expected
            return
        }
        # As doubles, so that 12.5 equals 12.50.
        $actual, $expected = $result.Items, @($case.expected) | ForEach-Object {
            ConvertTo-DataPipeFormat json -InputObject $_ | ConvertFrom-Json -NoEnumerate | ConvertTo-Json -Depth 9 -Compress
        }
        $actual | Should -BeExactly $expected
    }
}

Describe 'Text tables' -Tag OneHost {
    It 'reads what Format-Table prints' {
        $rows = [pscustomobject] @{ Name = 'fan belt'; N = 7; Note = 'a b' }, [pscustomobject] @{ Name = 'x'; N = 123456; Note = '' }
        $rows | Format-Table | Out-File table.txt
        Import-DataPipeFile table.txt -Format fixed | ConvertTo-DataPipeFormat csv | Should -BeExactly "Name,N,Note`nfan belt,7,a b`nx,123456,"
    }

    It 'takes -Columns for whichever side is fixed, and columns in a pipeline' {
        Set-Content parts.csv 'id,name', '007,fan'
        Convert-DataPipeFile parts.csv parts.txt -To fixed -Columns @{ name = '6-9'; id = '1-4' } -WarningAction Stop
        Get-Content parts.txt | Should -BeExactly '007  fan '
        Set-Content fixed.yaml 'input: { format: fixed, columns: { id: 1-4, name: 6-9 } }', 'steps: [{ clean: { id: to_int } }]'
        Invoke-DataPipeline fixed.yaml -Path parts.txt | ConvertTo-DataPipeFormat jsonl | Should -BeExactly '{"id":7,"name":"fan"}'
    }

    It 'explains places that PowerShell has subtracted' {
        { 'x' | ConvertFrom-DataPipeFormat fixed -Columns @{ id = 1 - 5 } } | Should -Throw '*in quotes*'
    }

    It 'joins lists, with -Flatten too' {
        [ordered] @{ name = 'ann'; MemberOf = 'CN=a,DC=x', 'CN=b,DC=x' } | ConvertTo-DataPipeFormat csv -JoinLists ';' -Flatten |
            Should -BeExactly "name,MemberOf`nann,`"CN=a,DC=x;CN=b,DC=x`""
    }

    It 'reads what ConvertTo-Html writes' {
        [pscustomobject] @{ a = '<b> & co'; b = 1 } | ConvertTo-Html | Set-Content page.html
        (Import-DataPipeFile page.html -WarningAction Stop).a | Should -BeExactly '<b> & co'
    }

    It 'appends lines' {
        'a' | Export-DataPipeFile notes.txt -Format lines
        'b', 'c' | Export-DataPipeFile notes.txt -Format lines -Append
        (Import-DataPipeFile notes.txt -Format lines).line | Should -Be a, b, c
    }
}
