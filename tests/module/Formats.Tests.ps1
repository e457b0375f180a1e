BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    function New-Sample([string] $Name, [string] $Text) {
        $path = Join-Path $TestDrive $Name
        [IO.File]::WriteAllText($path, $Text)
        $path
    }
}

Describe 'ConvertTo-DataPipeFormat' {
    It 'writes one piped object as an object, and several or none as a list' {
        @{ a = 1 } | ConvertTo-DataPipeFormat json -Compress | Should -BeExactly '{"a":1}'
        @{ a = 1 } | ConvertTo-DataPipeFormat json -Compress -AsArray | Should -BeExactly '[{"a":1}]'
        1, $null, 'x' | ConvertTo-DataPipeFormat json -Compress | Should -BeExactly '[1,null,"x"]'
        @() | ConvertTo-DataPipeFormat json | Should -BeExactly '[]'
        (1..2000 | ConvertTo-DataPipeFormat json | ConvertFrom-Json).Count | Should -Be 2000
    }

    It 'writes -InputObject as it is' {
        ConvertTo-DataPipeFormat json -InputObject @(1) -Compress | Should -BeExactly '[1]'
        ConvertTo-DataPipeFormat json -InputObject @(, @(1)) -Compress | Should -BeExactly '[[1]]'
        ConvertTo-DataPipeFormat json -InputObject $null | Should -BeExactly 'null'
        ConvertTo-DataPipeFormat csv -InputObject @(@{ a = 1 }, @{ b = 2 }) -Delimiter ';' | Should -BeExactly "a;b`n1;`n;2"
    }

    It 'flattens, and reports the payload with its size and MIME type' {
        $result = @{ a = @{ b = 'é' } } | ConvertTo-DataPipeFormat json -Flatten -Compress -Detailed
        $result.Payload, $result.Format, $result.Size, $result.MimeType | Should -Be '{"a.b":"é"}', 'json', 12, 'application/json'
    }

    It 'names the path of a value that the format cannot hold' {
        { @{ a = 1, [double]::NaN } | ConvertTo-DataPipeFormat json } | Should -Throw "*'a``[1``]'*NaN*" -ErrorId 'UnsupportedValue,*'
    }

    It 'suggests a format for a mistyped one' {
        { 1 | ConvertTo-DataPipeFormat jsno } | Should -Throw "*Did you mean 'json'*"
    }
}

Describe 'ConvertFrom-DataPipeFormat' {
    It 'takes one string, lines or bytes' {
        ("a,b`n1,`"x`n`ny`"" | ConvertFrom-DataPipeFormat csv).b | Should -BeExactly "x`n`ny"
        ('a,b', '1,"x', '', 'y"' | ConvertFrom-DataPipeFormat csv).b | Should -BeExactly "x`n`ny"
        (ConvertFrom-DataPipeFormat json ([Text.Encoding]::Unicode.GetBytes('{"a":"é"}'))).a | Should -BeExactly 'é'
    }

    It 'keeps a list of one with -NoEnumerate, and gives dictionaries with -AsHashtable' {
        $list = '[{"a":1}]' | ConvertFrom-DataPipeFormat json -NoEnumerate -AsHashtable
        , $list | Should -BeOfType [object[]]
        $list[0] | Should -BeOfType [Collections.IDictionary]
    }

    It 'keeps timestamps as text, and keys that differ by case' {
        $value = '{"at":"2031-03-09T02:30:00.000Z","tags":{"Team":"a","team":"b"}}' | ConvertFrom-DataPipeFormat json
        $value.at | Should -BeOfType [string]
        $value.tags['Team'], $value.tags['team'] | Should -Be 'a', 'b'
    }

    It 'points a file to Import-DataPipeFile' {
        { Get-Item $Manifest | ConvertFrom-DataPipeFormat json } | Should -Throw '*Import-DataPipeFile*'
    }
}

Describe 'Import-DataPipeFile' {
    BeforeAll {
        $null = New-Item "$TestDrive/in" -ItemType Directory
        $null = New-Sample 'in/a.csv' "id`n1"
        $null = New-Sample 'in/b [2].jsonl' '{"id":2}'
    }

    It 'takes wildcards, drives, literal paths and piped files' {
        (Import-DataPipeFile 'TestDrive:/in/*').id | Should -Be 1, 2
        (Import-DataPipeFile -LiteralPath 'TestDrive:/in/b [2].jsonl').id | Should -Be 2
        (Get-ChildItem TestDrive:/in | Import-DataPipeFile).id | Should -Be 1, 2
    }

    It 'goes on after a missing file or a bad row, and names them' {
        $ragged = New-Sample 'ragged.csv' "host,role`nb,db,standby`na,web"
        $rows = Import-DataPipeFile "$TestDrive/none.csv", $ragged -ErrorAction SilentlyContinue -ErrorVariable errors
        $rows.host | Should -Be 'a'
        $errors.FullyQualifiedErrorId -replace ',.*' | Should -Be 'FileNotFound', 'SurplusCells'
        $errors[1] | Should -BeLike '*ragged.csv, line 2:*'
        { Import-DataPipeFile $ragged -ErrorAction Stop } | Should -Throw -ErrorId 'SurplusCells,*'
    }

    It 'tells what it detected and skipped' {
        $output = Import-DataPipeFile (New-Sample 'titled.csv' "Stock list`n`na;b`nx;1,5") -Verbose 4>&1 3>&1
        "$output" | Should -BeLike "*-HeaderRow*delimiter ';'*2 title line(s) skipped*decimal comma*"
    }
}

Describe 'Export-DataPipeFile' {
    It 'writes, appends and compresses' {
        [ordered] @{ a = 1; b = 'x' } | Export-DataPipeFile TestDrive:/out.csv.gz
        @{ b = 'y' } | Export-DataPipeFile TestDrive:/out.csv.gz -Append
        Get-Content TestDrive:/out.csv.gz -AsByteStream -TotalCount 2 | Should -Be 0x1F, 0x8B
        (Import-DataPipeFile TestDrive:/out.csv.gz).b | Should -Be 'x', 'y'
    }

    It 'takes an encoding by name or as an object' {
        @{ a = 'é' } | Export-DataPipeFile TestDrive:/latin.csv -Encoding ([Text.Encoding]::Latin1) -CrLf
        Get-Content TestDrive:/latin.csv -AsByteStream | Should -Be 97, 13, 10, 233, 13, 10
    }

    It 'leaves the old file and nothing else after <case>' -ForEach @(
        @{ case = '-NoClobber'; id = 'FileExists,*'; act = { 1 | Export-DataPipeFile $path -NoClobber } }
        @{ case = 'an append that the format forbids'; id = 'CannotAppend,*'; act = { 1 | Export-DataPipeFile $path -Append } }
        @{ case = 'a failure upstream'; id = 'broken'; act = { & { 1..2000; throw 'broken' } | Export-DataPipeFile $path } }
        @{ case = 'no input'; id = 'NoInput,*'; act = { Export-DataPipeFile $path } }
    ) {
        $path = New-Sample 'kept.json' 'old'
        $act | Should -Throw -ErrorId $id
        Get-Content $path | Should -Be 'old'
        Get-ChildItem $TestDrive -Force -Filter '*.tmp' | Should -BeNullOrEmpty
    }

    It 'writes nothing with -WhatIf' {
        1 | Export-DataPipeFile TestDrive:/never.json -WhatIf
        'TestDrive:/never.json' | Should -Not -Exist
    }

    It 'may write the file that is being read' {
        $path = New-Sample 'same.csv' "a`n1`n2`n"
        Import-DataPipeFile $path | Where-Object a -EQ 2 | Export-DataPipeFile $path
        Get-Content $path | Should -Be 'a', '2'
    }
}

Describe 'Convert-DataPipeFile' {
    It 'keeps every row in order through all cores' {
        $source = New-Sample 'many.csv' ("id,note`n" + -join (1..20000).ForEach{ "$_,`"a,`nb`"`n" })
        Convert-DataPipeFile $source TestDrive:/many.jsonl.gz
        Convert-DataPipeFile TestDrive:/many.jsonl.gz TestDrive:/back.txt -To csv
        (Get-FileHash TestDrive:/back.txt).Hash | Should -Be (Get-FileHash $source).Hash
    }

    It 'keeps one object an object, and the header of a table with no rows' {
        Convert-DataPipeFile (New-Sample 'one.json' '{ "a": 1.10 }') TestDrive:/one.json -Compress
        Get-Content TestDrive:/one.json | Should -BeExactly '{"a":1.10}'
        Convert-DataPipeFile (New-Sample 'bare.csv' 'a,b') TestDrive:/bare.tsv
        Get-Content TestDrive:/bare.tsv | Should -BeExactly "a`tb"
    }

    It 'joins files under the union of their columns, and does not read its own output' {
        $null = New-Item "$TestDrive/parts" -ItemType Directory
        $null = (New-Sample 'parts/1.csv' "a`n1"), (New-Sample 'parts/2.csv' "b;a`n2;3")
        1..2 | ForEach-Object { Convert-DataPipeFile TestDrive:/parts/*.csv TestDrive:/parts/all.csv -WarningAction Ignore }
        Get-Content TestDrive:/parts/all.csv | Should -Be 'a,b', '1,', '3,2'
    }

    It 'gives -Delimiter to the output when the input has no use for it' {
        Convert-DataPipeFile (New-Sample 'nested.json' '{"items":[{"a":1,"b":{"c":2}}]}') TestDrive:/nested.csv -Records items -Delimiter ';'
        Get-Content TestDrive:/nested.csv | Should -Be 'a;b.c', '1;2'
    }

    It 'masks secrets only when asked' {
        $source = New-Sample 'config.json' '{"db":{"password":"hunter2"}}'
        Convert-DataPipeFile $source TestDrive:/plain.jsonl
        Convert-DataPipeFile $source TestDrive:/masked.jsonl -MaskSecrets -Flatten
        Get-Content TestDrive:/plain.jsonl | Should -BeLike '*hunter2*'
        Get-Content TestDrive:/masked.jsonl | Should -Match '^\{"db.password":"\*+"\}$'
    }

    It 'fails at a bad row and writes nothing' {
        { Convert-DataPipeFile (New-Sample 'cut.jsonl' "{}`n{`"a") TestDrive:/cut.json } | Should -Throw '*cut.jsonl, line 2*'
        'TestDrive:/cut.json' | Should -Not -Exist
    }
}

Describe 'Get- and Register-DataPipeFormat' {
    It 'describes formats by name, extension or wildcard' {
        (Get-DataPipeFormat ndjson, '?sv').Name | Should -Be 'jsonl', 'csv', 'tsv'
        Get-DataPipeFormat '[*' | Should -BeNullOrEmpty
        Get-DataPipeFormat csv | Out-String | Should -BeLike '*read, write, append*'
    }

    It 'uses script blocks for files of the extension' {
        Register-DataPipeFormat words -Extension words -Force -Read { (-split $_).ForEach{ @{ word = $_ } } } -Write { param($items) $items.word -join ' ' }
        Convert-DataPipeFile (New-Sample 'a.words' 'one two') TestDrive:/words.csv
        Convert-DataPipeFile TestDrive:/words.csv TestDrive:/b.words
        Get-Content TestDrive:/words.csv | Should -Be 'word', 'one', 'two'
        Get-Content TestDrive:/b.words | Should -Be 'one two'
    }

    It 'uses a class, and reports its failure as an error of the format' {
        $type = & ([scriptblock]::Create('class Shout : DataPipe.IFormat { [object] Read([string] $text) { throw "too loud" } [string] Write([object] $value) { return $value.say.ToUpper() } }; [Shout]'))
        Register-DataPipeFormat shout -Type $type -Force
        @{ say = 'hi' } | ConvertTo-DataPipeFormat shout | Should -BeExactly 'HI'
        { 'x' | ConvertFrom-DataPipeFormat shout } | Should -Throw '*too loud*' -ErrorId 'ScriptFailed,*'
    }

    It 'replaces a format only with -Force' {
        { Register-DataPipeFormat csv -Read { 1 } } | Should -Throw -ErrorId 'FormatExists,*'
    }

    It 'completes the sheets of the workbook in -Path' {
        @{ a = 1 } | Export-DataPipeFile TestDrive:/book.xlsx -Sheet "Ann's list"
        $line = 'Import-DataPipeFile TestDrive:/book.xlsx -Sheet a'
        (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText | Should -Be "'Ann''s list'"
    }

    It 'completes <line>' -ForEach @(
        @{ line = 'ConvertTo-DataPipeFormat ts'; expected = 'tsv' }
        @{ line = 'Import-DataPipeFile a.csv -Encoding lat'; expected = 'latin1' }
    ) {
        (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText | Should -Be $expected
    }
}

Describe 'Reading and writing files' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'keeps <File> when it is both input and output and cannot be read whole' -ForEach @(
        @{ File = 'cut.json'; Text = '[{"a":1},{"a":2},{"a":' }
        @{ File = 'surplus.csv'; Text = "a,b`n1,2`n3,4,5`n6,7" }
        @{ File = 'tab.yaml'; Text = "a:`n`tb: [" }
    ) {
        Set-Content $File $Text -NoNewline
        { Import-DataPipeFile $File -ErrorAction SilentlyContinue | Export-DataPipeFile $File } | Should -Throw -ErrorId 'IncompleteInput,*'
        Get-Content $File -Raw | Should -BeExactly $Text

        @{ a = 9 } | Export-DataPipeFile $File
        Import-DataPipeFile $File | Export-DataPipeFile $File
        (Import-DataPipeFile $File).a | Should -Be 9
    }

    It 'refuses what comes from Format-Table' {
        { [pscustomobject] @{ a = 1 } | Format-Table | Export-DataPipeFile table.csv } | Should -Throw '*use Select-Object*'
        'table.csv' | Should -Not -Exist
    }

    It "says what stands for Import-Csv's -Header" {
        { '1,2' | ConvertFrom-DataPipeFormat csv -Header a, b } | Should -Throw '*-HeaderRow 0*'
        { Invoke-DataPipeline @{ steps = @{ select = 'a' } } in.csv -Header a, b } | Should -Throw '*-HeaderRow 0*'
        ('1,2' | ConvertFrom-DataPipeFormat csv -HeaderRow '0').column_2 | Should -Be 2
    }

    It 'says so when the target is a folder' {
        { @{ a = 1 } | Export-DataPipeFile . } | Should -Throw '*It is a folder*'
    }

    It 'converts each piped file to the target that a script block names' {
        Set-Content x-1.csv 'id', '1'
        Set-Content x-2.csv 'id', '2'
        Set-Content y-1.csv 'id', '3'
        Get-ChildItem ?-?.csv | Convert-DataPipeFile -OutputPath { "$($_.Name[0]).jsonl" }
        Get-Content x.jsonl | Should -Be '{"id":"1"}', '{"id":"2"}'
        Get-Content y.jsonl | Should -Be '{"id":"3"}'
    }

    It 'points to -Records when a list in an envelope becomes one row' {
        Set-Content page.json '{ "count": 2, "items": [{ "id": 1 }, { "id": 2 }] }'
        Convert-DataPipeFile page.json page.csv 3>&1 | Should -BeLike "*add -Records 'items'*"
        Convert-DataPipeFile page.json page.csv -Records items 3>&1 | Should -BeNullOrEmpty
        Convert-DataPipeFile page.json page.yaml 3>&1 | Should -BeNullOrEmpty
    }

    It 'warns of a named delimiter that leaves one column' {
        Set-Content in.csv 'a,b', '1,2'
        "$(Convert-DataPipeFile in.csv out.csv -Delimiter ';' 3>&1)" | Should -Match OutputDelimiter
    }
}

Describe 'Options and formats' -Tag OneHost {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'warns of an option that neither side of a conversion heeds' {
        Set-Content one.json '[{"a":1,"b":2}]'
        Convert-DataPipeFile one.json one.csv -Delimiter ';' -NoFormulaEscape -Compress -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -BeExactly 'The option Compress has no effect on writing csv.'
        Get-Content one.csv | Should -Be 'a;b', '1;2'
    }

    It 'lets a registered format take the name or extension of a newer built-in' {
        $shell = [powershell]::Create().AddScript({
                Import-Module $args[0]
                Register-DataPipeFormat lines -Read { 'own lines' }
                Register-DataPipeFormat settings -Extension ini -Read { 'own ini' }
                'lines', 'ini' | ForEach-Object { ConvertFrom-DataPipeFormat $_ 'a=1' }
            }).AddArgument($Manifest)
        try {
            $shell.Invoke() | Should -Be 'own lines', 'own ini'
        }
        finally {
            $shell.Dispose()
        }
    }
}
