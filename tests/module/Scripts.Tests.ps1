# Script steps and listeners.
BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function Get-Warning([object[]] $Step, [object[]] $Record) {
        "$(Use-Steps $Step $Record 3>&1 2>$null | Where-Object { $_ -is [Management.Automation.WarningRecord] })"
    }
}

Describe 'A script step' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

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

    It 'cannot read a later record through a $Context that it kept' {
        $kept = [Collections.Generic.List[object]]::new()
        $null = Use-Steps { $kept.Add($Context) } @{ n = 1 }, @{ n = 2 }
        { $kept[0].Get('n') } | Should -Throw '*a call that has ended*'
    }
}

Describe 'An AfterPipeline listener' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    It 'that throws ends the script, and leaves the run completed' {
        $listener = @{ AfterPipeline = { throw 'mine' } }
        { Use-Steps @{ select = 'n' } @{ n = 1 } @{ OutputPath = 'out.csv'; OnEvent = $listener; History = $true; Store = 's.db' } } | Should -Throw '*mine*'
        Get-Content out.csv | Should -Be n, 1
        (Get-DataPipeRun -Store s.db).Status | Should -Be Completed
    }
}
