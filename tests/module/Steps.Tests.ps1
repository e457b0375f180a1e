# Steps that meet each other, and awkward records.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    $toInt = New-DataPipeline -Step @{ clean = @{ n = 'to_int' } }
}

Describe 'A run' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'hands back the very objects that no step changed' {
        $record = [pscustomobject]@{ n = '1'; secret = ConvertTo-SecureString x -AsPlainText; at = Get-Date; span = New-TimeSpan -Days 1; day = [DayOfWeek] 1; ratio = 0.5 }
        $out = $record | Invoke-DataPipeline $toInt
        $out.psobject.Properties.Value.ForEach{ $_.GetType().Name } | Should -Be Int64, SecureString, DateTime, TimeSpan, DayOfWeek, Double
    }

    It 'masks a secret after it is renamed' {
        $steps = @{ clean = @{ password = 'lower_case' } }, @{ rename = @{ password = 'p' } }, @{ clean = @{ p = 'to_int' } }
        $result = Use-Steps $steps @{ password = 'HUNTER-2' } @{ Detailed = $true; Meta = @{ db = @{ password = 'hunter-3' } } }
        $result.Errors.Rule | Should -Be to_int
        $result.Proposals, $result.Errors, $result.Meta | ConvertTo-DataPipeFormat json | Should -Not -Match hunter
    }

    It 'does not merge on the key of an earlier unique step' {
        $steps = @{ unique = 'email' }, @{ unique = @{ by = 'alt'; keep = 'best' }; when = '$alt -ne ""' }
        Use-Steps $steps @{ email = 'bob'; alt = 'ann' }, @{ email = 'ann'; alt = '' } | Should -HaveCount 2
    }

    It 'refuses a name with more dots than data may have levels' {
        (Use-Steps { @{ ('x.' * 100000 + 'x') = 1 } } @{ a = 1 } @{ Detailed = $true }).Errors.Message | Should -Match 'more than 256 levels'
    }

    It 'merges the lists of very many duplicates, and refuses endless new fields' {
        $unique = @{ unique = @{ by = 'k'; keep = 'best' }; policy = 'merge' }
        Set-Content lists.jsonl (1..50000).ForEach{ "{`"k`":1,`"l`":[$_]}" }
        (Invoke-DataPipeline @{ steps = $unique } lists.jsonl).l -join ' ' | Should -Be (1..50000 -join ' ')
        Set-Content fields.jsonl (1..4200).ForEach{ "{`"k`":1,`"c$_`":1}" }
        { Invoke-DataPipeline @{ steps = $unique } fields.jsonl } | Should -Throw '*more than 4096 different fields*'
    }

    It 'lets a step depend on a rename that makes its field' {
        (Use-Steps @{ set = @{ b = '$b + 1' }; dependsOn = 'r' }, @{ name = 'r'; rename = @{ a = 'b' } } @{ a = 1 }).b | Should -Be 2
    }

    It 'does not take a table''s 1,500 for a decimal because the input has decimal commas' {
        Set-Content in.csv 'k;price', 'a;1,5', 'b;22,75'
        $steps = @{ lookup = @{ data = @{ k = 'a'; stock = '1,500' }; match = 'k' }; provides = 'stock' }, @{ clean = @{ stock = 'to_decimal' } }
        (Invoke-DataPipeline @{ steps = $steps } in.csv -Detailed)[0].Errors.Message | Should -Match 'two readings'
    }

    It 'reads only the selected members of a piped file' -Tag OneHost {
        Set-Content a.txt abc -NoNewline
        $reads = [Collections.Generic.List[int]]::new()
        $file = Get-Item a.txt | Add-Member ScriptProperty Costly { $reads.Add(1) } -PassThru
        $record = $file | Invoke-DataPipeline @{ steps = @(@{ select = 'basename', 'Length' }) } -WarningAction Ignore
        $record.basename, $record.Length, $reads.Count | Should -Be a, 3, 0
        $null = $file | Invoke-DataPipeline @{ steps = @(@{ select = 'Length' }) } -Detailed -WarningAction Ignore
        $reads.Count | Should -BeGreaterThan 0
    }
}

Describe 'Keys and names' -Tag OneHost {
    It 'are equal in lookup and unique if they look equal, and values stay as they are' {
        Set-Content "$TestDrive/towns.csv" "Gr`u{F6}sse,zone", "Gen`u{E8}ve,1"
        $pipeline = New-DataPipeline -Step @{ unique = "Gr`u{F6}sse" }, @{ lookup = @{ path = "$TestDrive/towns.csv"; match = "Gr`u{F6}sse" }; provides = 'zone'; cost = 1 }
        $rows = "Gene`u{300}ve`u{200B}", "Gen`u{E8}ve" | ForEach-Object { @{ "Gro`u{308}sse`u{200E}" = $_ } } | Invoke-DataPipeline $pipeline
        @($rows) | Should -HaveCount 1
        $rows.zone | Should -Be 1
        @($rows.PSObject.Properties)[0].Value.Length | Should -Be 8
    }
}
