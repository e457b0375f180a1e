BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    $seats = @(
        [pscustomobject] @{ dept = 'Ops'; month = 'Jan'; price = 0.1; since = [datetime] '2024-03-01' }
        [pscustomobject] @{ dept = 'IT'; month = 'Jan'; price = 8; since = [datetime] '2023-12-31 23:59' }
        [pscustomobject] @{ dept = 'ops'; month = 'Feb'; price = 0.2; since = [datetime] '2024-01-15' }
    )
    $totals = @{ group = @{ by = 'dept'; into = [ordered] @{ seats = 'count'; cost = @{ sum = 'price' }; since = @{ min = 'since' } } } }
}

Describe 'The many records of one input' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'still have it after <_>' -ForEach '{ sort: -n }', '{ unique: { by: [n], keep: last } }', '{ unique: { by: [n], keep: best } }' {
        Set-Content in.jsonl '{"id":"a","n":[1,2,"x",4,5]}', '{"id":"b","n":[6,7,8,9,9]}'
        Set-Content p.yaml "steps: [{ expand: n }, { select: [n] }, $_, { set: { of: `$input:id } }, { clean: { n: to_int } }, { sort: n }]"
        $run = Invoke-DataPipeline p.yaml in.jsonl out.csv -WarningAction Ignore

        (Import-Csv out.csv).ForEach{ "$($_.n)$($_.of)" } | Select-Object -Unique | Should -Be '1a', '2a', '4a', '5a', '6b', '7b', '8b', '9b'
        $reject = Import-DataPipeFile $run.RejectPath
        $reject.record.n | Should -Be 1, 2, x, 4, 5
        $reject.line, $reject.item.expand | Should -Be 1, 3
    }

    It 'take no room in the square of their number: <Steps>' -Tag OneHost -ForEach @(
        @{ File = 'list.jsonl'; Steps = '{ expand: n }' }
        @{ File = 'wide.csv'; Steps = '{ unpivot: { keep: c0, value: n } }' }
    ) {
        Set-Content list.jsonl "{`"n`":[$(1..16000 -join ',')]}"
        Set-Content wide.csv ((0..16000).ForEach{ "c$_" } -join ','), (0..16000 -join ',')
        Set-Content p.yaml "steps: [$Steps, { sort: -n }]", 'outputs: [{ sql: { provider: sqlite, connection: out.db, table: t, create: true } }]'
        $command = "Import-Module '$Manifest'; (Invoke-DataPipeline p.yaml $File).Outputs.Inserted"
        $child = Invoke-ChildPwsh '-Command', $command $PWD.Path @{ DOTNET_GCHeapHardLimit = '0x10000000' }
        "$($child.Output)$($child.Error)".Trim() | Should -Be 16000
    }
}

Describe 'Piped objects' {
    It 'are grouped with exact sums, and keep their types' {
        $groups = $seats | Invoke-DataPipeline @{ steps = $totals, @{ sort = '-cost' } }
        $groups.dept | Should -BeExactly 'IT', 'Ops'
        $groups[1].cost | Should -Be 0.3d
        $groups[1].since | Should -Be ([datetime] '2024-01-15')
    }

    It 'are sorted by date, and the first are taken' {
        ($seats | Invoke-DataPipeline @{ steps = @{ sort = 'since' }, @{ take = 2 } }).dept | Should -BeExactly 'IT', 'ops'
    }

    It 'are pivoted and turned back' {
        $pivot = @{ pivot = @{ by = 'dept'; columns = 'month'; values = @{ sum = 'price' } } }
        $back = @{ unpivot = @{ keep = 'dept'; name = 'month'; value = 'price'; empty = 'drop' } }
        ($seats | Invoke-DataPipeline @{ steps = @($pivot) })[0].PSObject.Properties.Name | Should -Be 'dept', 'Jan', 'Feb'
        ($seats | Invoke-DataPipeline @{ steps = $pivot, $back }).ForEach{ "$($_.dept) $($_.month) $($_.price)" } | Should -BeExactly 'Ops Jan 0.1', 'Ops Feb 0.2', 'IT Jan 8'
    }

    It 'give one count when there are none' {
        (@() | Invoke-DataPipeline @{ steps = @(@{ group = @{ into = @{ n = 'count' } } }) }).n | Should -Be 0
    }

    It 'each have a story with -Detailed' {
        $results = $seats | Invoke-DataPipeline @{ steps = @($totals) } -Detailed
        $results.Status | Should -Be 'Written', 'Written', 'Merged'
        $results[0].Explain('cost').Reason | Should -Be 'sum of price over its group'
    }

    It 'pass scripts on both sides' {
        $steps = @{ script = { @{ twice = 2 * $_.price } } }, @{ group = @{ into = @{ all = @{ sum = 'twice' } } } }, @{ script = { @{ half = $_.all / 2 } } }
        ($seats | Invoke-DataPipeline @{ steps = $steps }).half | Should -Be 8.3d
    }
}

Describe 'A run that groups' {
    It 'counts merged records in the history and the report' {
        $run = $seats | Invoke-DataPipeline @{ steps = @($totals) } -OutputPath "$TestDrive/totals.csv" -History -Store "$TestDrive/runs.db"
        $stored = Get-DataPipeRun $run.Id -Store "$TestDrive/runs.db"
        $stored.Read, $stored.Written, $stored.Merged, $stored.Steps[0].Merged | Should -Be 3, 2, 1, 1
        $stored | Export-DataPipeReport -Path "$TestDrive/totals.html"
        Get-Content "$TestDrive/totals.html" -Raw | Should -Match 'Merged'
    }

    It 'shows no secret that a sum could not read' {
        $run = @{ password = 'hunter2-secret' } | Invoke-DataPipeline @{ steps = @(@{ group = @{ into = @{ n = @{ sum = 'password' } } } }) } -OutputPath "$TestDrive/secret.csv" -WarningAction Ignore
        "$($run.Errors[0].Samples[0])" | Should -BeLike '*Expected a number*'
        $run.Errors | ConvertTo-Json -Depth 5 | Should -Not -Match 'hunter2'
    }

    It 'warns that rejects which are fed back give partial totals' {
        $pipeline = @{ steps = @(@{ group = @{ into = @{ n = @{ sum = 'a' } } } }) }
        $run = @{ a = 1 }, @{ a = 'x' } | Invoke-DataPipeline $pipeline -OutputPath "$TestDrive/partial.csv" -WarningAction Ignore
        Invoke-DataPipeline $pipeline $run.RejectPath -Records record -OutputPath "$TestDrive/again.csv" -WarningVariable warnings -WarningAction SilentlyContinue
        "$warnings" | Should -BeLike '*cover only its records*'
    }
}

Describe 'expand, join and parse' {
    It 'work on piped objects' {
        $steps = @{ expand = @{ field = 'MemberOf'; as = 'dn' } }, @{ parse = @{ field = 'dn'; pattern = '^CN=(?<dept>[^,]+)' } },
        @{ join = @{ data = @{ id = 2; dept = 'HR' }, @{ id = 3; dept = 'Ops' }; match = 'dept'; fields = @{ owner = 'id' } } }
        $result = [pscustomobject] @{ name = 'ann'; MemberOf = 'CN=HR,DC=x', 'CN=Ops,DC=x' } | Invoke-DataPipeline @{ steps = $steps }
        $result.ForEach{ "$($_.name) $($_.dept) $($_.owner)" } | Should -BeExactly 'ann HR 2', 'ann Ops 3'
    }

    It 'run a script once for each record that they make' {
        $steps = @{ expand = 'n' }, @{ script = { @{ twice = 2 * $_.n } } }
        (@{ n = 1, 2 }, @{ n = @(3) } | Invoke-DataPipeline @{ steps = $steps }).twice | Should -Be 2, 4, 6
    }
}
