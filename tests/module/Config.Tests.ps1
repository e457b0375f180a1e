BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'Config files' {
    BeforeEach {
        Enter-TestFolder
        Set-Content app.yaml "# shop`nimage:`n  tag: x  # pinned`nports: [80]`n" -NoNewline
    }

    AfterEach { Pop-Location }

    It 'keeps the kind of each value' {
        Set-DataPipeValue app.yaml image.tag '1.10'
        Set-DataPipeValue app.yaml version 1.10
        Set-DataPipeValue app.yaml -Setting ([ordered] @{ on = $true; none = $null; hosts = @('a'); 'db.port' = 5432 })
        Get-Content app.yaml -Raw | Should -BeExactly "# shop`nimage:`n  tag: '1.10'  # pinned`nports: [80]`nversion: 1.10`n'on': true`nnone: null`nhosts:`n  - a`ndb:`n  port: 5432`n"
        Get-DataPipeValue app.yaml image.tag | Should -BeOfType [string]
        (Get-DataPipeValue app.yaml hosts -NoEnumerate) -is [array] | Should -BeTrue
        (Get-DataPipeValue app.yaml db).port | Should -Be 5432
    }

    It 'writes an argument as it was typed, where PowerShell would make another number of it' {
        Set-Content app.json '{"a":0}'
        Set-DataPipeValue app.json a 30s
        Set-DataPipeValue app.json b 512MB
        Set-DataPipeValue app.json c 0644
        Set-DataPipeValue app.json d (1kb)
        Set-DataPipeValue app.json e .5
        Set-DataPipeValue app.json f ([psobject] 1e21)
        Get-Content app.json | Should -BeLikeExactly '{"a":"30s","b":"512MB","c":"0644","d":1024,"e":0.5,"f":1*}'
    }

    It 'edits each file of a wildcard or a pipe, and goes on after a broken one' {
        Set-Content -LiteralPath 'a [1].json' '{ "a": 1 }'
        Set-Content b.json '{ "a": '
        Set-Content c.json '{ "a": 1 }'
        Set-DataPipeValue *.json a 2 -ErrorAction SilentlyContinue -ErrorVariable failures
        $failures.Exception.ErrorId | Should -Be InvalidJson
        Get-Item -LiteralPath 'a [1].json', c.json | Get-DataPipeValue -Name a | Should -Be 2, 2
        Remove-DataPipeValue -LiteralPath 'a [1].json' a, b -WarningAction SilentlyContinue -WarningVariable warnings
        "$warnings" | Should -BeLike "*'b': Nothing was removed*"
    }

    It 'makes several settings all together or not at all' {
        $before = Get-Content app.yaml -Raw
        { Set-DataPipeValue app.yaml -Setting ([ordered] @{ a = 1; 'ports.7' = 1 }) -ErrorAction Stop } | Should -Throw '*app.yaml, line 4*'
        Get-Content app.yaml -Raw | Should -BeExactly $before
    }

    It 'writes a SecureString, and shows it nowhere' {
        $secret = ConvertTo-SecureString 'hunter2' -AsPlainText
        $messages = Set-DataPipeValue app.yaml -Setting @{ 'image.tag' = $secret; db = @{ word = $secret }; plain = 1 } -Verbose *>&1 | Out-String
        $messages | Should -Match 'tag: \*{5}'
        $messages | Should -Not -Match hunter
        Get-DataPipeValue app.yaml image.tag, db.word | Should -Be hunter2, hunter2
    }

    It 'keeps permissions, and the time of a file that does not change' -Tag OneHost -Skip:$IsWindows {
        $file = Get-Item app.yaml
        $file.UnixFileMode = 'UserWrite, UserRead'
        $file.LastWriteTime = '2020-01-01'
        (Set-DataPipeValue app.yaml image.tag x -PassThru).LastWriteTime.Year | Should -Be 2020
        (Set-DataPipeValue app.yaml image.tag z -PassThru).UnixFileMode | Should -Be 'UserWrite, UserRead'
        (Merge-DataPipeFile app.yaml merged.yaml -PassThru).UnixFileMode | Should -Be 'UserWrite, UserRead'
    }

    It 'loses no change when two processes edit at once' -Tag OneHost {
        Set-Content app.env ''
        $editors = foreach ($edit in 'Set-DataPipeValue app.env "A$_" 1', 'Set-DotEnv app.env "B$_" 1') {
            Start-Pwsh '-Command', "Import-Module '$Manifest'; 1..60 | ForEach-Object { $edit }"
        }
        $editors.ForEach{ $_.StandardError.ReadToEnd(); $_.WaitForExit() } -join '' | Should -BeNullOrEmpty
        @(Get-DotEnv app.env).Count | Should -Be 120
    }

    It 'keeps an encrypted .env value encrypted' -Tag OneHost {
        $env:DOTENV_PRIVATE_KEY = '1f' * 32
        try {
            Set-DotEnv app.env WORD old -Encrypt
            Set-DataPipeValue app.env WORD hunter2
            Get-DataPipeValue app.env WORD | Should -Be hunter2
            Get-Content app.env | Should -BeLike 'WORD="encrypted:*'
            { Merge-DataPipeFile app.yaml, app.env out.yaml } | Should -Throw -ErrorId 'CannotMerge,*'
        }
        finally {
            $env:DOTENV_PRIVATE_KEY = $null
        }
        { Get-DataPipeValue app.env WORD -ErrorAction Stop } | Should -Throw -ErrorId 'EnvKeyMissing,*'
    }

    It 'completes names from the file' {
        $line = 'Set-DataPipeValue app.yaml ima'
        (TabExpansion2 $line $line.Length).CompletionMatches.ListItemText | Should -Be image, image.tag
    }

    It 'compares a table with one in another format' -Tag OneHost {
        Set-Content a.csv 'id,seats', '1,03', '2,1'
        Set-Content b.json '[{ "id": 2, "seats": 5 }, { "id": 1, "seats": 3 }, { "id": 3, "seats": 1 }]'
        $changed, $added = Compare-DataPipeFile a.csv b.json -Key id
        $changed.Key, $changed.Name, $changed.Change, $changed.Left, $changed.Right | Should -Be 2, seats, Changed, 1, 5
        $added.Name | Should -BeNull
        $added.Key, $added.Change, $added.Right.seats | Should -Be 3, Added, 1
    }
}
