# Ways in which a run could lose data, leak a secret or fail unnoticed.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function Use-Steps([object[]] $Step, [object[]] $Record, [hashtable] $Run = @{}) {
        $Record | Invoke-DataPipeline (New-DataPipeline -Step $Step) @Run
    }

    function Get-Warning([object[]] $Step, [object[]] $Record) {
        "$(Use-Steps $Step $Record 3>&1 2>$null | Where-Object { $_ -is [Management.Automation.WarningRecord] })"
    }

    $toInt = New-DataPipeline -Step @{ clean = @{ n = 'to_int' } }
    $paid = New-DataPipeline -Step @{ script = { @{ x = $_.n } }; provides = 'x'; cost = 1 }
}

Describe 'A run' {
    BeforeEach { Push-Location (New-Item -ItemType Directory "$TestDrive/$(New-Guid)").FullName }
    AfterEach { Pop-Location }

    Context 'and its files' {
        It 'adds to the rejects of earlier runs in place, which are the only copy' {
            Set-Content f.csv n, 1, x
            $null = Invoke-DataPipeline $toInt f.csv f.csv -WarningAction Ignore
            $null = Invoke-DataPipeline $toInt f.csv f.csv
            Add-Content f.csv y
            $null = Invoke-DataPipeline $toInt f.csv f.csv -WarningAction Ignore
            (Import-DataPipeFile f.csv.rejects.jsonl).record.n | Should -Be x, y
        }

        It 'leaves its input in place when the budget runs out, and can be resumed' {
            Set-Content f.csv n, 1, 2
            { Invoke-DataPipeline $paid f.csv f.csv -Budget 1 } | Should -Throw -ErrorId 'BudgetSpent*'
            (Invoke-DataPipeline $paid f.csv f.csv -Resume -WhatIf).MaxCalls | Should -Be 1
            (Invoke-DataPipeline $paid f.csv f.csv -Resume).Cost | Should -Be 2
            Get-Content f.csv | Should -Be 'n,x', '1,1', '2,2'
        }

        It 'refuses rejects in the place of a table, or of the input behind a link' -Skip:$IsWindows {
            Set-Content t.csv 'n,v', '1,a'
            Set-Content in.csv n, 1
            $null = New-Item -ItemType SymbolicLink here -Target $PWD.ProviderPath
            $p = @{ steps = @{ lookup = @{ path = 'here\t.csv'; match = 'n' }; provides = 'v' } }
            foreach ($rejects in 't.csv', 'here/in.csv') {
                { Invoke-DataPipeline $p in.csv out.csv -RejectPath $rejects } | Should -Throw '*rejects would replace*'
            }
        }

        It 'does not read its own output through a wildcard' {
            Set-Content a.csv n, 1
            Set-Content b.csv n, 2
            (1..3).ForEach{ (Invoke-DataPipeline $toInt *.csv all.csv -WarningAction Ignore).Read } | Should -Be 2, 2, 2
        }

        It 'tells the history and the notifiers of an input that never came' {
            { Invoke-DataPipeline $toInt none.csv out.csv -History -Store s.db -Notify n.log } | Should -Throw '*none.csv*does not exist*'
            (Get-DataPipeRun -Store s.db).Status | Should -Be Failed
            Get-Content n.log | Should -Match Failed
        }

        It 'keeps bought answers when a fresh run fails before it buys any' {
            Set-Content in.csv n, 1, 2
            $null = Invoke-DataPipeline $paid in.csv out.csv -Budget 1 -WarningAction Ignore
            { Invoke-DataPipeline $paid in.csv out.csv -From json -WarningAction Ignore } | Should -Throw
            (Invoke-DataPipeline $paid in.csv out.csv -Resume -WhatIf).MaxCalls | Should -Be 1
        }

        It 'tries the call that stopped it again when it is resumed' {
            Set-Content in.csv n, 1
            $service = @{ Down = $true }
            $p = New-DataPipeline -Step @{ script = { if ($service.Down) { throw 'down' } $_.n }; provides = 'x'; cost = 1; onError = 'stop' }
            { Invoke-DataPipeline $p in.csv out.csv } | Should -Throw '*down*'
            $service.Down = $false
            (Invoke-DataPipeline $p in.csv out.csv -Resume).Cost | Should -Be 2
        }

        It 'does not take a table''s 1,500 for a decimal because the input has decimal commas' {
            Set-Content in.csv 'k;price', 'a;1,5', 'b;22,75'
            $steps = @{ lookup = @{ data = @{ k = 'a'; stock = '1,500' }; match = 'k' }; provides = 'stock' }, @{ clean = @{ stock = 'to_decimal' } }
            (Invoke-DataPipeline @{ steps = $steps } in.csv -Detailed)[0].Errors.Message | Should -Match 'two readings'
        }
    }

    Context 'and scripts' {
        It 'takes objects that a collector returns as its value' {
            (Use-Steps @{ script = { 10, 11 | ForEach-Object { [pscustomobject]@{ no = $_ } } }; provides = 'orders' } @{ id = 1 }).orders.no | Should -Be 10, 11
        }

        It 'does not double lists when a script returns the record through Select-Object' {
            $out = Use-Steps { $_ | Select-Object *, @{ n = 'x'; e = { 1 } } } @{ tags = 'a', 'b' }
            "$($out.tags) $($out.x)" | Should -Be 'a b 1'
        }

        It 'gives no record another''s answer when <Case>' -ForEach @(
            @{ Case = 'a function reads $_'; Script = { "$($_.same)$(Get-Mail)" } }
            @{ Case = 'the only $_ is an error'; Script = { try { Get-Mail } catch { $_.Exception.Message } } }
            @{ Case = 'the record is a parameter'; Script = { param($record) "$($_.same)$($record.mail)" } }
        ) {
            function Get-Mail { $_.mail }
            (Use-Steps @{ script = $Script; provides = 'x' } @{ same = ''; mail = 'a' }, @{ same = ''; mail = 'b' }).x | Should -Be a, b
        }

        It 'keeps a cheap script behind the step whose output it reads' {
            $steps = @{ script = { @{ domain = 'd' } }; provides = 'domain', 'company'; cost = 9 }, @{ script = { @{ company = $_.domain } }; provides = 'company' }
            (Use-Steps $steps @{ id = 1 }).company | Should -Be d
        }

        It 'gives a script the variables of -EnvFile while it runs, and masks them' {
            Set-Content .env 'DATAPIPE_TEST_TOKEN=from-the-file'
            (Use-Steps { throw "bad key $env:DATAPIPE_TEST_TOKEN" } @{ id = 1 } @{ EnvFile = '.env'; Detailed = $true }).Errors.Message | Should -Be 'bad key *****'
            $env:DATAPIPE_TEST_TOKEN | Should -BeNullOrEmpty
        }

        It 'gives a script dates that compare with Get-Date, and that stay dates' {
            $out = Use-Steps @{ clean = @{ d = 'to_date' } }, { @{ past = $_.d -lt (Get-Date); copy = $_.d } } @{ d = '2020-02-01' }
            $out.d | Should -BeOfType datetime
            $out | ConvertTo-DataPipeFormat json -Compress | Should -Be '{"d":"2020-02-01","copy":"2020-02-01","past":true}'
        }

        It 'warns of <Case>' -ForEach @(
            @{ Case = 'a misspelt answer'; Step = @{ script = { @{ compny = 1 } }; provides = 'company' }; Expect = "Did you mean 'compny'" }
            @{ Case = 'changes that are not returned'; Step = { $_.a = 2 }; Expect = 'Return \$_' }
            @{ Case = 'a failure on a record that is then filtered'; Step = @{ script = { throw 'down' }; provides = 'c' }, @{ filter = '$c -eq 1' }; Expect = 'filtered.*down' }
            @{ Case = 'records that have none of the fields'; Step = @{ clean = @{ first = 'trim'; last = 'trim' } }; Expect = "The records have: 'a'" }
        ) {
            Get-Warning $Step @{ a = 1 } | Should -Match $Expect
        }
    }

    It 'hands back the very objects that no step changed' {
        $record = [pscustomobject]@{ n = '1'; secret = ConvertTo-SecureString x -AsPlainText; at = Get-Date; span = New-TimeSpan -Days 1; day = [DayOfWeek] 1; ratio = 0.5 }
        $out = $record | Invoke-DataPipeline $toInt
        $out.psobject.Properties.Value.ForEach{ $_.GetType().Name } | Should -Be Int64, SecureString, DateTime, TimeSpan, DayOfWeek, Double
    }

    It 'keeps a secret one through a rename' {
        $steps = @{ clean = @{ password = 'lower_case' } }, @{ rename = @{ password = 'p' } }, @{ clean = @{ p = 'to_int' } }
        $result = Use-Steps $steps @{ password = 'HUNTER-2' } @{ Detailed = $true; Meta = @{ db = @{ password = 'hunter-3' } } }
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

    It 'says how to give steps when they stand in the place of a path' {
        { New-DataPipeline @{ clean = @{ n = 'trim' } } } | Should -Throw '*-Step*'
    }

    It 'refuses a star where it would be taken for a name' {
        { New-DataPipeline -Step @{ select = '*' } } | Should -Throw '*only in clean and validate*'
    }

    It 'gives a job its arguments as they were when it was started' {
        $given = @{}
        $jobs = foreach ($number in 1..3) {
            $given.n = $env:DATAPIPE_TEST_NUMBER = $number
            $given | Invoke-DataPipeline @{ steps = @{ set = @{ all = '("$n$param:n$env:DATAPIPE_TEST_NUMBER")' } } } -Parameter $given -AsJob
        }
        $env:DATAPIPE_TEST_NUMBER = $null
        $jobs.ForEach{ ($_ | Wait-Job | Receive-Job).all } | Should -Be 111, 222, 333
        $jobs | Remove-Job
    }

    It 'keeps its history in a folder whose name looks like a connection string' {
        $folder = New-Item -ItemType Directory 'year=2030;part=1'
        @{ n = '1' } | Invoke-DataPipeline $toInt -History -Store "$folder/runs.db"
        (Get-DataPipeRun -Store "$folder/runs.db").Written | Should -Be 1
        @{ n = '1' } | Invoke-DataPipeline $toInt -History -Store 'a;b.db'
        (Get-DataPipeRun -Store 'a;b.db').Written | Should -Be 1
        { Get-DataPipeRun -Store 'Host=db;Password=a/b' } | Should -Throw '*path of a SQLite file*'
    }

    It 'does not take a file in a closed folder for a missing one' -Skip:($IsWindows -or [Environment]::IsPrivilegedProcess) {
        $null = New-Item closed/.env -Force
        chmod 000 closed
        try {
            { Get-DotEnv closed/.env -IgnoreMissing -ErrorAction Stop } | Should -Throw '*Access is denied*'
            { Invoke-DataPipeline $toInt closed/in.csv out.csv -History -Store denied.db } | Should -Throw '*Access is denied*'
            (Get-DataPipeRun -Store denied.db).Status | Should -Be Failed
        }
        finally {
            chmod 700 closed
        }
    }

    It 'warns of a named delimiter that leaves one column' {
        Set-Content in.csv 'a,b', '1,2'
        "$(Convert-DataPipeFile in.csv out.csv -Delimiter ';' 3>&1)" | Should -Match OutputDelimiter
    }
}
