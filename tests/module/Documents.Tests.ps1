BeforeAll { . "$PSScriptRoot/Setup.ps1" }

Describe 'The config example' {
    It 'takes a web.config through YAML and JSON unchanged' {
        Copy-Item "$Root/examples/config" "$TestDrive/config" -Recurse
        & "$TestDrive/config/run.ps1" -WarningVariable warnings | Should -BeLike '*unchanged*'
        $warnings | Should -BeNullOrEmpty
        Get-Content "$TestDrive/config/out/web.config" -Raw | Should -BeExactly (Get-Content "$TestDrive/config/web.config" -Raw)
        Get-Content "$TestDrive/config/out/web.yaml" -Raw | Should -MatchExactly "'@value': 'NO'"
        $json = Get-Content "$TestDrive/config/out/web.json" -Raw | ConvertFrom-Json
        $json.appSettings.add[0].'@value' | Should -BeExactly '1.10'
        $json.connectionStrings.add -is [array] | Should -BeTrue
    }
}

Describe 'The reported cases' {
    It 'hold for <_>' -ForEach yaml, xml, toml {
        $format = $_
        $cases = Import-DataPipeFile (Get-SharedPath 'cases/reported.json') -WarningAction Ignore | Where-Object format -EQ $format
        $cases | Should -Not -BeNullOrEmpty
        foreach ($case in $cases) {
            if ($case.kind -eq 'reject') {
                $refusal = { ConvertFrom-DataPipeFormat $format $case.input } | Should -Throw -PassThru
                $case.mentions | ForEach-Object { "$refusal" | Should -BeLike "*$_*" }
                continue
            }

            $text, $expected = $case.kind -eq 'read' ? ($case.input, $case.expected) : ((ConvertTo-DataPipeFormat $format -InputObject $case.value), $case.value)
            ConvertFrom-DataPipeFormat $format $text | ConvertTo-Json -Depth 20 | Should -BeExactly ($expected | ConvertTo-Json -Depth 20) -Because $case.id
        }
    }
}

Describe 'YAML' {
    It 'keeps 1.10 and the order of keys when another key is changed' {
        Set-Content "$TestDrive/chart.yaml" "stage: a`nchart: 1.10`njobs:`n  z: 1`n  a: 2"
        $chart = Import-DataPipeFile "$TestDrive/chart.yaml"
        $chart.stage = 'b'
        $chart | Export-DataPipeFile "$TestDrive/chart.yaml"
        Get-Content "$TestDrive/chart.yaml" -Raw | Should -BeExactly "stage: b`nchart: 1.10`njobs:`n  z: 1`n  a: 2`n"
    }

    It 'keeps quoting and spelling from file to file' {
        $text = "on: push`nmode: 0644`nname: `"x`"`nmask: 0x1F`n---`nports: [80, 443]`n"
        Set-Content "$TestDrive/a.yaml" $text -NoNewline
        Convert-DataPipeFile "$TestDrive/a.yaml" "$TestDrive/b.yml"
        Get-Content "$TestDrive/b.yml" -Raw | Should -BeExactly $text
    }

    It 'has a document for each object' {
        $text = @{ kind = 'A' }, @{ kind = 'B' } | ConvertTo-DataPipeFormat yaml
        $text | Should -BeExactly "kind: A`n---`nkind: B`n"
        ($text | ConvertFrom-DataPipeFormat yaml).kind | Should -Be 'A', 'B'
    }
}

Describe 'XML' {
    It 'finds an element in a default namespace by its plain name' {
        $item = ('<inv xmlns="urn:example:inv" xmlns:x="urn:example:extra"><item id="1" x:id="9"/></inv>' | ConvertFrom-DataPipeFormat xml).item
        $item.'@id', $item.'@x:id' | Should -Be '1', '9'
    }

    It 'writes column titles as legal names, and reads them back' {
        $text = [ordered] @{ 'Cost Centre' = '7'; '2fa' = 'on'; 'a/b' = 'x' } | ConvertTo-DataPipeFormat xml
        ([xml] $text).root.ChildNodes.Name | Should -Be 'Cost_x0020_Centre', '_x0032_fa', 'a_x002F_b'
        ($text | ConvertFrom-DataPipeFormat xml).PSObject.Properties.Name | Should -Be 'Cost Centre', '2fa', 'a/b'
    }

    It 'ignores the declared encoding of a string' {
        "<?xml version='1.0' encoding='windows-1251'?><a>`u{E9}</a>" | ConvertFrom-DataPipeFormat xml | Should -BeExactly "`u{E9}"
    }

    It 'takes a table there and back, compressed' {
        Set-Content "$TestDrive/t.csv" "id,Unit Price`n007,1.10`n008,2"
        Convert-DataPipeFile "$TestDrive/t.csv" "$TestDrive/t.xml.gz" -Root rows
        Convert-DataPipeFile "$TestDrive/t.xml.gz" "$TestDrive/back.csv" -Records item
        Get-Content "$TestDrive/back.csv" | Should -Be (Get-Content "$TestDrive/t.csv")
    }
}

Describe 'TOML' {
    It 'names the path of a null and leaves the file as it was' {
        Set-Content "$TestDrive/c.toml" 'a = 1'
        { @{ db = @{ host = $null } } | Export-DataPipeFile "$TestDrive/c.toml" } | Should -Throw "*'db.host'*null*" -ErrorId 'UnsupportedValue,*'
        Get-Content "$TestDrive/c.toml" | Should -Be 'a = 1'
    }
}

Describe 'The order of XML elements' -Tag OneHost {
    BeforeAll {
        Enter-TestFolder
        Set-Content rules.xml '<c><allow/><deny/><allow/><in><a/><b/><a/></in></c>'
    }

    AfterAll { Pop-Location }

    It 'survives objects, with -AsHashtable:<_>' -ForEach $false, $true {
        $rules = Import-DataPipeFile rules.xml -AsHashtable:$_ -WarningAction Ignore
        $rules.deny = 'x'
        $rules | ConvertTo-DataPipeFormat xml -Compress -WarningAction Stop |
            Should -BeLike '*<allow /><deny>x</deny><allow /><in><a /><b /><a /></in>*'
    }

    It 'is warned of where it cannot be kept' {
        $rules = Import-DataPipeFile rules.xml -WarningAction Ignore
        $rules.allow += 'third'
        $rules | Export-DataPipeFile changed.xml -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -BeLike '*order*was not kept*'
    }
}
