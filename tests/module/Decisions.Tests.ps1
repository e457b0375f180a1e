BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function Get-Result([object[]] $Step, $Record = @{ id = 1 }, [hashtable] $Define = @{}, [hashtable] $Run = @{}) {
        $Record | Invoke-DataPipeline (New-DataPipeline -Step $Step @Define) -Detailed @Run
    }

    function New-Source([string] $Name, $Value, [hashtable] $Keys = @{}) {
        @{ name = $Name; lookup = @{ data = @{ id = 1; x = $Value }; match = 'id' }; provides = 'x' } + $Keys
    }

    function ConvertTo-Compact($Value) { ConvertTo-DataPipeFormat json -InputObject $Value -Compress }
}

Describe 'Policies' {
    It '<Policy>: <Old> against <New> with <Keys> gives <Expect>' -ForEach @(
        @{ Policy = 'best'; Old = 'a'; New = 'b'; Keys = @{ confidence = 0.6 }; Expect = '"b"' }
        @{ Policy = 'best'; Old = 'a'; New = 'b'; Keys = @{ confidence = 0.4; priority = 99 }; Expect = '"a"' }
        @{ Policy = 'best'; Old = 'a'; New = 'b'; Keys = @{ confidence = 0.5; priority = 11 }; Expect = '"b"' }
        @{ Policy = 'best'; Old = 'a'; New = 'b'; Keys = @{ confidence = 0.5 }; Expect = '"a"' }
        @{ Policy = 'best'; Old = 'a'; New = ' '; Keys = @{}; Expect = '"a"' }
        @{ Policy = 'merge'; Old = 'a'; New = 'b'; Keys = @{}; Expect = '"b"' }
        @{ Policy = 'merge'; Old = 'a'; New = 'b'; Keys = @{ priority = 9 }; Expect = '"a"' }
        @{ Policy = 'merge'; Old = @(@{ k = 1 }); New = @(@{ k = 1 }); Keys = @{}; Expect = '[{"k":1},{"k":1}]' }
        @{ Policy = 'merge'; Old = @{ m = @{ a = 1; b = 1 } }; New = @{ m = @{ b = 2; c = 2 } }; Keys = @{ priority = 1 }; Expect = '{"m":{"a":1,"b":1,"c":2}}' }
        @{ Policy = 'overwrite'; Old = 'a'; New = $null; Keys = @{ priority = 1 }; Expect = 'null' }
        @{ Policy = 'skip'; Old = 'a'; New = 'b'; Keys = @{ priority = 99 }; Expect = '"a"' }
        @{ Policy = 'skip'; Old = ''; New = 'b'; Keys = @{}; Expect = '"b"' }
        @{ Policy = 'custom'; Old = 'a'; New = 'b'; Keys = @{ resolver = { $Existing.Value + $Incoming.Value } }; Expect = '"ab"' }
        @{ Policy = 'custom'; Old = 'a'; New = 'b'; Keys = @{ resolver = { param($old, $new) $new.Priority -gt $old.Priority ? $new : $old } }; Expect = '"a"' }
    ) {
        $p = New-DataPipeline -Field @{ x = @{ inputConfidence = 0.5 } } -Step (@{ set = @{ x = @{ literal = $New } }; policy = $Policy } + $Keys)
        ConvertTo-Compact (@{ x = $Old } | Invoke-DataPipeline $p) | Should -BeExactly "{`"x`":$Expect}"
        ConvertTo-Compact (@{ x = $Old } | Invoke-DataPipeline $p -Detailed).Record | Should -BeExactly "{`"x`":$Expect}"
    }

    It 'finds a resolver by its registered name' {
        Register-DataPipeResolver longest { $Existing.Value.Length -ge $Incoming.Value.Length ? $Existing : $Incoming } -Force
        (Get-Result @{ set = @{ x = 'long' }; resolver = 'longest' } @{ x = 'a' }).Record.x | Should -Be long
        { New-DataPipeline -Step @{ set = @{ x = 1 }; resolver = 'longst' } } | Should -Throw "*Did you mean 'longest'*"
    }
}

Describe 'Worked examples' {
    It 'gives the order its totals <With>, for coupon "<Coupon>"' -ForEach @(
        foreach ($with in 'with scripts', 'with no script') {
            @{ With = $with; Coupon = 'SAVE10'; Expect = '500 50 55 495' }
            @{ With = $with; Coupon = 'SAVE20'; Expect = '500 50 110 440' }
            @{ With = $with; Coupon = ''; Expect = '500 50 0 550' }
        }
    ) {
        $steps = $With -eq 'with scripts' ? @(
            { @{ products = @($_.items.ForEach{ @{ total = $_.price * $_.qty } }) } }
            { $sum = ($_.products.total | Measure-Object -Sum).Sum; @{ totals = @{ subtotal = $sum; tax = $sum / 10; total = $sum + $sum / 10 } } }
            {
                $discount = $_.totals.total * @{ SAVE10 = 10; SAVE20 = 20 }[$_.coupon] / 100
                @{ totals = @{ discount = $discount; total = $_.totals.total - $discount } }
            }
            { @{ validation = @{ valid = $_.totals.total -gt 0; errors = @() } } }
        ) : @(
            @{ set = @{ products = '$items.ForEach{ @{ total = $_.price * $_.qty } }' } }
            @{ set = [ordered]@{ 'totals.subtotal' = '$products.total.Sum()'; 'totals.tax' = '$totals.subtotal * 0.1'; 'totals.total' = '$totals.subtotal + $totals.tax' } }
            @{ set = @{ 'totals.discount' = '$totals.total * ($coupon -eq "SAVE10" ? 0.1 : $coupon -eq "SAVE20" ? 0.2 : 0)' } }
            @{ set = @{ totals = '(@{ total = $totals.total - $totals.discount })' }; policy = 'merge' }
            @{ set = @{ validation = '(@{ valid = $totals.total -gt 0; errors = @() })' } }
        )
        $order = (Get-Result $steps ([ordered]@{ coupon = $Coupon; items = @{ price = 100; qty = 1 }, @{ price = 50; qty = 8 } })).Record
        $order.products.total | Should -Be 100, 400
        ('subtotal', 'tax', 'discount', 'total').ForEach{ [int] $order.totals.$_ } -join ' ' | Should -Be $Expect
        ConvertTo-Compact $order.validation.valid, $order.validation.errors | Should -Be '[true,[]]'
        $order.psobject.Properties.Name | Should -Be coupon, items, products, totals, validation
    }

    It '<Name>, with scripts and with none' -ForEach @(
        @{ Name = 'merges a formatter and a validator'; Expect = '{"value":"john@example.com","status":"verified"}'
            First = @{ script = { @{ x = @{ value = $Context.Get('user.email', '').ToLower() } } } }, @{ set = @{ x = '(@{ value = $user.email.ToLower() })' } }
            Second = @{ script = { @{ x = @{ status = 'verified' } } }; priority = 20 }, @{ set = @{ x = @{ status = 'verified' } }; priority = 20; policy = 'merge' }
        }
        @{ Name = 'lets the later win at equal priority'; Expect = '{"age":31,"name":"John","city":"NYC"}'
            First = @{ script = { @{ x = @{ name = 'John'; age = 30 } } } }, @{ set = @{ x = @{ name = 'John'; age = 30 } } }
            Second = @{ script = { @{ x = @{ age = 31; city = 'NYC' } } } }, @{ set = @{ x = @{ age = 31; city = 'NYC' } }; policy = 'merge' }
        }
        @{ Name = 'lets a later, higher priority win'; Expect = '{"theme":"dark"}'
            First = @{ script = { @{ x = @{ theme = 'light' } } }; priority = 5 }, @{ set = @{ x = @{ theme = 'light' } }; priority = 5 }
            Second = @{ script = { @{ x = @{ theme = 'dark' } } }; priority = 20 }, @{ set = @{ x = @{ theme = 'dark' } }; priority = 20; policy = 'merge' }
        }
        @{ Name = 'lets an earlier, higher priority win'; Expect = '{"theme":"dark"}'
            First = @{ script = { @{ x = @{ theme = 'dark' } } }; priority = 20 }, @{ set = @{ x = @{ theme = 'dark' } }; priority = 20 }
            Second = @{ script = { @{ x = @{ theme = 'light' } } }; priority = 5 }, @{ set = @{ x = @{ theme = 'light' } }; priority = 5; policy = 'merge' }
        }
    ) {
        foreach ($way in 0, 1) {
            ConvertTo-Compact (Get-Result $First[$way], $Second[$way] @{ user = @{ email = 'John@Example.COM' } }).Record.x | Should -BeExactly $Expect
        }
    }

    It 'lets a dependency beat cost, with scripts and with none' {
        $keys = @{ name = 'A'; cost = 1; dependsOn = 'C' }, @{ name = 'B'; cost = 5 }, @{ name = 'C'; cost = 9 }
        foreach ($kind in @{ script = { } }, @{ lookup = @{ data = @(); match = 'id' } }) {
            (New-DataPipeline -Step $keys.ForEach{ $_ + $kind + @{ provides = 'x' } }).Steps.Name | Should -Be C, A, B
        }
    }
}

Describe 'Order and skipping' {
    It 'asks the cheapest first and stops at an accepted value' {
        $steps = (New-Source dear 'd' @{ cost = 9 }), (New-Source good 'g' @{ cost = 2; confidence = 0.9 }), (New-Source weak 'w' @{ confidence = 0.3 })
        $result = Get-Result $steps -Define @{ Field = @{ x = @{ accept = 0.8 } } }
        "$($result.Record.x) $($result.Cost)" | Should -Be 'g 2'
        $result.Steps.ForEach{ "$_" } | Should -Be 'weak: Ran', 'good: Ran', 'dear: Skipped, x is already accepted'
        $result.Explain('X').ForEach{ "$($_.Source) $($_.Value) $($_.Won)" } | Should -Be 'weak w False', 'good g True'
        $result.Explain('x') | Out-String | Should -Match "(?s)lost  weak = 'w' \(confidence 0.3\): good won, as confidence 0.9 beats 0.3.*dear skipped"
    }

    It 'never calls a collector above maxCallCost' {
        (Get-Result (New-Source dear 'd' @{ cost = 9 }) -Define @{ MaxCallCost = 5 }).Steps.Reason | Should -Be 'its cost of 9 is above maxCallCost'
    }

    It 'keeps a cheap collector behind the one whose output it reads, and new fields in written order' {
        $result = Get-Result @(
            @{ name = 'dear'; script = { @{ key = 'k' } }; provides = 'key', 'x'; cost = 5 }
            @{ name = 'reader'; lookup = @{ data = @{ key = 'k'; x = 1; y = 2 }; match = 'key' }; provides = 'y', 'x'; cost = 2 }
            @{ name = 'free'; script = { }; provides = 'z', 'x' }
        )
        $result.Steps.Name | Should -Be free, dear, reader
        ConvertTo-Compact $result.Record | Should -Be '{"id":1,"key":"k","x":1,"y":2,"z":null}'
    }

    It 'puts a step after the one that provides what it requires' {
        (New-DataPipeline -Step @{ name = 'user'; script = { }; requires = 'x' }, (New-Source maker 1)).Steps.Name | Should -Be maker, user
    }

    It 'shows a cycle as its path' {
        { New-DataPipeline -Step @{ name = 'a'; script = { }; dependsOn = 'b' }, @{ name = 'b'; script = { }; dependsOn = 'a' } } | Should -Throw '*b -> a -> b*'
    }

    It 'gives money to whole records in input order' {
        $p = New-DataPipeline -Budget 5 -Step @{ script = { @{ a = $_.id } }; provides = 'a'; cost = 1 }, @{ script = { @{ b = $_.id } }; provides = 'b'; cost = 1 }
        $results = 1, 2, 3, 1 | ForEach-Object { @{ id = $_ } } | Invoke-DataPipeline $p -Detailed
        $results.ForEach{ "$($_.Status) $($_.Cost) $($_.Errors.Rule)".Trim() } | Should -Be 'Written 2', 'Written 2', 'Rejected 1 budget', 'Written 0'
    }

    It 'foresees calls whose key is another answer, and records that a filter may keep' {
        $p = New-DataPipeline -Step @(
            @{ script = { throw "called for $($_.id)" }; provides = 'a'; cost = 1 }
            @{ filter = '$a -gt 0' }
            @{ script = { throw "called for $($_.a)" }; provides = 'b'; cost = 10 }
        )
        $forecast = 1, 2, 1 | ForEach-Object { @{ id = $_ } } | Invoke-DataPipeline $p -OutputPath $TestDrive/none.csv -WhatIf
        "$($forecast.Steps.MaxCalls) $($forecast.MaxCost)" | Should -Be '2 0 3 32'
        Get-ChildItem $TestDrive -Force -Filter *none* | Should -BeNullOrEmpty
    }
}

Describe 'Scripts' {
    It 'see the caller''s functions, meta and context, and cannot change the input' {
        function Get-Double($n) { 2 * $n }
        $record = [pscustomobject]@{ n = 2; m = [pscustomobject]@{ k = 1 } }
        $result = Get-Result {
            $_.m.k = 9; $Context.Input.n = 9; $Context.Meta.seen = $true
            $Context.Propose('d', (Get-Double $_.n), 0.7, 20)
            @{ who = $Context.Meta.user; k = $Context.Get('m.k'); none = $Context.Get('a.b', 'default') }
        } $record -Run @{ Meta = @{ user = 'ops' } }
        ConvertTo-Compact $result.Record | Should -Be '{"n":2,"m":{"k":1},"k":1,"none":"default","who":"ops","d":4}'
        "$($result.Explain('d').Confidence) $($result.Explain('d').Priority) $($result.Meta.seen) $($record.m.k)" | Should -Be '0.7 20 True 1'
    }

    It 'skip by returning nothing, reject through the context, and fail without ending the run' {
        $results = Get-Result { switch ($_.n) { 2 { $Context.Reject('no twos') } 3 { throw 'broken' } } }, @{ set = @{ done = $true } } (1..3).ForEach{ @{ n = $_ } }
        $results.ForEach{ "$($_.Status) $($_.Steps[0].Status) $($_.Errors.Message)".Trim() } | Should -Be 'Written Skipped', 'Rejected Failed no twos', 'Written Failed broken'
        $results[2].Record.done | Should -BeTrue
    }

    It 'may edit and return $_ without doubling its lists' {
        ConvertTo-Compact (Get-Result { $_.n++; $_ } @{ l = 1, 2; n = 1 }).Record | Should -Be '{"l":[1,2],"n":2}'
    }

    It 'as collectors share a call only where <Case>' -ForEach @(
        @{ Case = 'the fields that they read are equal'; Script = { @{ x = $_.k } }; Calls = 1 }
        @{ Case = 'the whole record is equal, if they hand it on'; Script = { @{ x = "$_" } }; Calls = 2 }
        @{ Case = 'the whole record is equal, if they use Get'; Script = { @{ x = $_.k + $Context.Get('id') } }; Calls = 2 }
        @{ Case = 'the whole record is equal, if they read nothing'; Script = { @{ x = New-Guid } }; Calls = 2 }
    ) {
        $run = @{ id = 1; k = 'a' }, @{ id = 2; k = 'a' }, @{ id = 2; k = 'a' } | Invoke-DataPipeline @{ steps = @{ script = $Script; provides = 'x'; cost = 1 } } -OutputPath $TestDrive/out.jsonl
        "$($run.Steps[0].Calls) $($run.Cost) $($run.Written)" | Should -Be "$Calls $Calls 3"
    }

    It 'can be PowerShell or C# classes' {
        $powerShell = & ([scriptblock]::Create('class Doubler : DataPipe.IStep { [object] Invoke([object] $record, [DataPipe.StepContext] $context) { return @{ a = 2 * $record.id } } }; [Doubler]'))
        Add-Type -ReferencedAssemblies ([DataPipe.IStep].Assembly.Location) -IgnoreWarnings -WarningAction Ignore -TypeDefinition '
            public class Tagger : DataPipe.IStep { public object Invoke(object record, DataPipe.StepContext context) { context.Propose("b", context.Get("a")); return null; } }'
        ConvertTo-Compact (Get-Result $powerShell, (New-Object Tagger)).Record | Should -Be '{"id":1,"a":2,"b":2}'
    }

    It 'named in a file run only with -AllowScript' {
        Set-Content $TestDrive/s.ps1 '@{ ran = Split-Path $PSCommandPath -Leaf }'
        Set-Content $TestDrive/p.yaml 'steps: [{ script: s.ps1 }]'
        $extended = New-DataPipeline $TestDrive/p.yaml | New-DataPipeline -Step @{ set = @{ more = 1 } }
        { @{ a = 1 } | Invoke-DataPipeline $extended } | Should -Throw '*p.yaml, line 1*-AllowScript*'
        (@{ a = 1 } | Invoke-DataPipeline $extended -AllowScript).ran | Should -Be s.ps1
    }

    It 'are added to a new pipeline, leaving the old one as it was' {
        $old = New-DataPipeline -Name old -Step @{ set = @{ a = 1 } }
        $new = $old | New-DataPipeline -Step { @{ b = 2 } }
        "$($old.Steps) / $($new.Name) $($new.Steps)" | Should -Be 'set / old set script'
        (@{ id = 1 } | Invoke-DataPipeline $old).b | Should -BeNullOrEmpty
    }
}

Describe 'Explanations' {
    It 'follow a value through rules and a rename' {
        $why = (Get-Result @{ clean = @{ a = 'trim', 'upper_case' } }, @{ rename = @{ a = 'b' } } @{ a = ' x' }).Explain('b')
        "$($why.Source): $($why.Changes -join '; ')" | Should -BeExactly "input: trim: ' x' -> 'x'; upper_case: 'x' -> 'X'"
    }

    It 'can be written to JSON and read back whole' {
        $result = Get-Result @{ clean = @{ t = 'trim' } }, (New-Source a 1.10d @{ confidence = 0.3; cost = 2 }), { $Context.Meta.k = 'v'; throw 'no' } @{ id = 1; t = ' x' }
        $json = $result | ConvertTo-DataPipeFormat json
        $back = $json | ConvertFrom-DataPipeFormat json -As ([DataPipe.RecordResult])
        $back | ConvertTo-DataPipeFormat json | Should -BeExactly $json
        "$($back.Explain('x').Value) $($back.Meta.k) $($back.Errors.Message) $($back.Input.t)" | Should -Be '1.10 v no  x'
    }

    It 'show no secret, though the record and its reject stay whole' {
        $env:DATAPIPE_TEST_KEY = 'from-the-env'
        $steps = @{ clean = @{ password = 'trim' } }, @{ set = @{ copy = '("$iban $password $env:DATAPIPE_TEST_KEY")' } }, { throw "bad $($_.iban)" }, @{ set = @{ n = '$iban * 2' } }
        $result = Get-Result $steps @{ password = ' hunter2-pw'; iban = 'DE-marked' } -Define @{ Field = @{ iban = @{ secret = $true } } }
        $env:DATAPIPE_TEST_KEY = $null
        ConvertTo-Compact $result.Proposals, $result.Steps, $result.Errors | Should -Not -Match 'hunter2|DE-marked|from-the-env'
        $result.Errors | Should -HaveCount 2
        $result.Record.copy | Should -Be 'DE-marked hunter2-pw from-the-env'
    }
}

Describe 'Events' {
    It 'come in order' {
        $seen = [Collections.Generic.List[string]]::new()
        $null = Get-Result (New-Source a 1), (New-Source b 2), { throw 'no' } -Run @{ OnEvent = { $seen.Add("$_") } }
        $seen -join ', ' | Should -Be ('BeforeStepRegistration a, BeforeStepRegistration b, BeforeStepRegistration script, BeforePipeline, BeforeRecord, ' +
            'BeforeStep a, BeforeChange a, StepSucceeded a, AfterStep a, BeforeStep b, StepRedundant b, BeforeStep script, StepFailed script, AfterStep script, ' +
            'BeforeCommit, AfterCommit, AfterRecord, AfterPipeline')
    }

    It 'let a listener <Act>' -ForEach @(
        @{ Act = 'skip a step'; On = @{ BeforeStep = { if ($_.Step -eq 'a') { $_.Skip() } } }; Expect = 'b' }
        @{ Act = 'refuse a step'; On = @{ BeforeStepRegistration = { if ($_.Step -eq 'a') { $_.Skip() } } }; Expect = 'b' }
        @{ Act = 'force a redundant step'; On = @{ StepRedundant = { $_.Force() } }; Expect = 'b' }
        @{ Act = 'force a dear step'; On = @{ StepRedundant = { $_.Force() }; StepTooExpensive = { $_.Force() } }; Expect = 'c' }
        @{ Act = 'veto a change'; On = @{ BeforeChange = { if ($_.Value -eq 'a') { $_.Veto() } } }; Expect = 'b' }
        @{ Act = 'replace the changes'; On = @{ BeforeCommit = { $_.Changes = @{ x = 'mine' } } }; Expect = 'mine' }
    ) {
        $steps = (New-Source a a @{ confidence = 0.6 }), (New-Source b b @{ confidence = 0.7; cost = 1 }), (New-Source c c @{ cost = 9 })
        (Get-Result $steps -Define @{ MaxCallCost = 5 } -Run @{ OnEvent = $On }).Record.x | Should -Be $Expect
    }

    It 'let a listener swallow an error, and fail the run if the listener fails' {
        (Get-Result @{ validate = @{ a = 'required' } } -Run @{ OnEvent = @{ StepFailed = { $_.Ignore() } } }).Status | Should -Be Written
        { Get-Result @{ set = @{ a = 1 } } -Run @{ OnEvent = @{ BeforeChange = { throw 'mine' } } } } | Should -Throw '*-OnEvent*mine*'
    }
}

Describe 'unique' {
    It 'keeps the first of each key, and every record with a blank key' {
        $run = 'a', ' A', '', 'b', '' | ForEach-Object { @{ k = $_ } } | Invoke-DataPipeline @{ steps = @{ unique = @{ by = 'k' } } } -OutputPath $TestDrive/u.jsonl
        "$($run.Written) $($run.Filtered)" | Should -Be '4 1'
    }

    It 'builds one record from the best value of each field, and explains it' {
        $records = [ordered]@{ k = 'a'; phone = ''; score = 0.2 }, [ordered]@{ k = 'b'; phone = '2'; score = 1 }, [ordered]@{ k = 'A'; phone = '3'; score = 0.9 }
        $steps = @{ set = @{ title = '("t$score")' }; confidence = '$score' }, @{ unique = @{ by = 'k'; keep = 'best' } }, @{ remove = 'score' }
        ConvertTo-Compact ($records | Invoke-DataPipeline @{ steps = $steps }) | Should -BeExactly '[{"k":"a","phone":"3","title":"t0.9"},{"k":"b","phone":"2","title":"t1"}]'
        $results = Get-Result $steps $records
        $results.ForEach{ "$($_.Line) $($_.Status)" } | Should -Be '1 Written', '3 Filtered', '2 Written'
        $results[0].Explain('title').ForEach{ "$($_.Line) $($_.Value) $($_.Won)" } | Should -Be '1 t0.2 False', '3 t0.9 True'
    }
}

Describe 'Test-DataPipeline' {
    BeforeAll {
        function Get-Finding([string] $Yaml) {
            Set-Content $TestDrive/p.yaml $Yaml
            Test-DataPipeline $TestDrive/p.yaml -Detailed
        }
    }

    It 'lists all mistakes at once' {
        $findings = Get-Finding @'
steps:
  - { name: a, clean: { x: [trimm] }, dependsOn: b }
  - { name: b, set: { company: 1 }, dependsOn: a }
  - { filter: $x, requires: compnay }
'@
        $findings.ForEach{ "$($_.Line) $($_.Code) $($_.Severity)" } | Should -Be '2 UnknownRule Error', '3 DependencyCycle Error', '4 UnmetRequirement Error'
        Test-DataPipeline $TestDrive/p.yaml -WarningAction Ignore | Should -BeFalse
        { Test-DataPipeline $TestDrive/p.yaml -Assert } | Should -Throw '*trimm*cycle*'
    }

    It 'stands answers in for collectors, and shows expected against actual' {
        $yaml = @'
steps:
  - name: vendor
    http: { url: "API/{email}", headers: { Authorization: "Bearer {env:NOT_SET}" } }
    provides: { company: $_.employer.name }
    cost: 0.02
tests:
  - { name: passes, input: { email: a }, answers: { vendor: { employer: { name: Initech } } }, expect: { company: Initech }, cost: 0.02 }
  - { name: fails, input: { email: a }, expect: { company: Initech, email: b }, cost: 0 }
'@
        $findings = Assert-NoRequest { Get-Finding $yaml.Replace('API', $args[0]) }
        $findings.Message | Sort-Object | Should -Be 'fails: company: expected "Initech", but got null.', 'fails: cost: expected 0, but got 0.02.', 'fails: email: expected "b", but got "a".'
    }
}

Describe 'New-DataPipeStep' {
    It 'writes a step and a test that passes, and keeps them without -Force' {
        $files = New-DataPipeStep Order/EmailFormatterStep $TestDrive -Policy custom -Priority 20
        $files.Name | Should -Be EmailFormatterStep.ps1, EmailFormatterStep.Tests.ps1
        Get-Content -Raw $files[0] | Should -Match "Propose\('email_formatter', .*20, 'custom'"
        { New-DataPipeStep Order/EmailFormatterStep $TestDrive } | Should -Throw '*-Force*'
        $null = New-DataPipeStep Order/EmailFormatterStep $TestDrive -Key "it's" -Force
        $command = "Import-Module '$Manifest', '$((Get-Module Pester).Path)'; (Invoke-Pester '$($files[1])' -PassThru -Output None).PassedCount"
        (Invoke-ChildPwsh '-Command', $command).Output.Trim() | Should -Be 2
    }

    It 'fills a template of the user''s, and refuses a name that leaves the folder' {
        Set-Content $TestDrive/mine.txt '# {{name}} {{key}}'
        Get-Content (New-DataPipeStep TaxStep $TestDrive -Template $TestDrive/mine.txt)[0] | Should -Be '# TaxStep tax'
        { New-DataPipeStep ../Out $TestDrive } | Should -Throw -ErrorId 'InvalidStepName*'
    }
}
