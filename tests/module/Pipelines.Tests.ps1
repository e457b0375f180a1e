BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    function Get-Mistake([string] $Yaml) {
        Set-Content p.yaml $Yaml
        { New-DataPipeline p.yaml } | Should -Throw -ErrorId 'InvalidPipeline*' -PassThru | ForEach-Object { $_.Exception.Message }
    }
}

Describe 'Pipelines' {
    BeforeEach { Enter-TestFolder }
    AfterEach { Pop-Location }

    Context 'the public navaids data' {
        It 'gives the known counts and values, from a file and from Import-Csv alike' {
            $pipeline, $data = (Get-SharedPath cases/navaids.yaml), (Get-SharedPath data/enrichment/valid/navaids.csv)
            $run = Invoke-DataPipeline $pipeline -Path $data -OutputPath file.jsonl -WarningVariable warnings -WarningAction SilentlyContinue
            "$($run.Status) $($run.Read) $($run.Written) $($run.Rejected) $($run.Filtered)" | Should -Be 'CompletedWithErrors 11008 7007 3843 158'
            $warnings | Should -HaveCount 1
            $rows = Import-DataPipeFile file.jsonl
            $rows.Where{ $_.iso_country -ceq 'NA' }.country | Should -Be (@('Namibia') * 10)
            [Linq.Enumerable]::Sum([decimal[]] $rows.elevation_m) | Should -Be 2478373.5

            $null = Import-Csv $data | Invoke-DataPipeline $pipeline -OutputPath piped.jsonl -WarningAction Ignore
            (Get-FileHash piped.jsonl).Hash | Should -Be (Get-FileHash file.jsonl).Hash
        }
    }

    Context 'the examples' {
        It 'orders writes three, rejects two with their place and filters one' {
            $run = Invoke-DataPipeline $Root/examples/orders/orders.yaml -Path $Root/examples/orders/orders.csv -OutputPath out.csv -WarningAction Ignore
            "$($run.Written) $($run.Rejected) $($run.Filtered) $($run.Input.Delimiter)" | Should -Be '3 2 1 ,'
            (Get-Content out.csv)[1] | Should -BeExactly '0001,Ada Brandt,ada.brandt@example.org,2031-02-03,EUR,59.70'
            $reject = (Import-DataPipeFile out.csv.rejects.jsonl)[0]
            $reject.psobject.Properties.Name | Should -Be source, line, step, errors, record
            "$($reject.line) $($reject.step) $($reject.errors.field) $($reject.errors.rule) $($reject.record.country)" | Should -BeExactly '4 validate email email es'
        }

        It 'customers collects history and age, drops old items and assigns a group' {
            $run = Invoke-DataPipeline $Root/examples/customers/customers.yaml -Path $Root/examples/customers/customers.jsonl -OutputPath out.jsonl -AllowScript
            (Import-DataPipeFile out.jsonl).ForEach{ "$($_.age) [$($_.history.ForEach{ $_.item })] $($_.group)" } | Should -Be '27 [tent] young regular', '61 [map] regular', '44 [] lapsed'
            $run.Cost | Should -Be 0.1
        }

        It '<_> passes its own tests' -ForEach 'orders', 'customers' {
            Test-DataPipeline $Root/examples/$_/$_.yaml -AllowScript | Should -BeTrue
        }
    }

    Context 'steps' {
        It '<Name>' -ForEach @(
            @{ Name = 'a field matches ignoring case and outer spaces'; Step = @{ clean = @{ email = 'trim' } }; In = '{" Email ":" a "}'; Out = '{" Email ":"a"}' }
            @{ Name = 'a star cleans all text at any depth'; Step = @{ clean = @{ '*' = 'trim' } }; In = '{"a":" x","n":1.10,"m":{"l":[" y"]}}'; Out = '{"a":"x","n":1.10,"m":{"l":["y"]}}' }
            @{ Name = 'cleaning an absent field adds nothing'; Step = @{ clean = @{ 'a.b' = 'trim'; c = 'trim' } }; In = '{"x":1}'; Out = '{"x":1}' }
            @{ Name = 'a dotted column beats a path'; Step = @{ set = @{ 'a.b' = 2 } }; In = '{"a.b":1,"a":{"b":1}}'; Out = '{"a.b":2,"a":{"b":1}}' }
            @{ Name = 'writing to a path makes its maps'; Step = @{ set = @{ 'a.b.c' = '$x' } }; In = '{"x":"007"}'; Out = '{"x":"007","a":{"b":{"c":"007"}}}' }
            @{ Name = 'set runs top to bottom'; Step = @{ set = [ordered]@{ b = '$a * 2'; a = '$b + 1'; c = @{ literal = '$a' } } }; In = '{"a":"2"}'; Out = '{"a":5,"b":4,"c":"$a"}' }
            @{ Name = 'the original stays readable'; Step = @{ clean = @{ a = 'trim' } }, @{ set = @{ b = '$input:a' } }; In = '{"a":" x"}'; Out = '{"a":"x","b":" x"}' }
            @{ Name = 'a skipped step still adds its field'; Step = @{ set = @{ b = 1 }; when = '$a -eq 2' }; In = '{"a":1}'; Out = '{"a":1,"b":null}' }
            @{ Name = 'select orders, nests and fills'; Step = @{ select = 'c', 'm.k', 'A', 'none' }; In = '{"a":1,"m":{"k":2,"z":0},"c":3}'; Out = '{"c":3,"m":{"k":2},"A":1,"none":null}' }
            @{ Name = 'remove reaches into maps'; Step = @{ remove = 'a', 'm.z' }; In = '{"a":1,"m":{"k":2,"z":0}}'; Out = '{"m":{"k":2}}' }
            @{ Name = 'remove counts items as they stood'; Step = @{ remove = 't.0', 't.2', 't.9', 'l.0', 'l.1.z' }; In = '{"t":[1,2,3,4],"l":[{"z":1},{"k":2,"z":2}]}'; Out = '{"t":[2,4],"l":[{"k":2}]}' }
            @{ Name = 'remove reaches each item of a list'; Step = @{ remove = 'l.z' }; In = '{"l":[{"k":1,"z":1},7,[{"z":2}]]}'; Out = '{"l":[{"k":1},7,[{}]]}' }
            @{ Name = 'remove finds a key with a dot'; Step = @{ remove = 'm.b.c' }; In = '{"m":{"b.c":1,"k":2}}'; Out = '{"m":{"k":2}}' }
            @{ Name = 'a key with a dot is written where it was read'; Step = @{ clean = @{ 'm.b.c' = 'trim' } }; In = '{"m":{"b.c":" v "}}'; Out = '{"m":{"b.c":"v"}}' }
            @{ Name = 'rename moves out of lists'; Step = @{ rename = [ordered] @{ 't.0' = 'a'; 't.1' = 'b'; 'l.0.z' = 'c' } }; In = '{"t":[1,2,3],"l":[{"z":4}]}'; Out = '{"t":[3],"l":[{}],"a":1,"b":2,"c":4}' }
            @{ Name = 'rename drops nothing that it does not move'; Step = @{ rename = @{ 'l.z' = 'c' } }; In = '{"l":[{"z":4}],"c":null}'; Out = '{"l":[{"z":4}],"c":null}' }
            @{ Name = 'rename swaps in place'; Step = @{ rename = @{ a = 'b'; b = 'a' } }; In = '{"a":1,"b":2}'; Out = '{"b":1,"a":2}' }
            @{ Name = 'rename moves into and out of maps'; Step = @{ rename = @{ a = 'm.a'; 'm.k' = 'k' } }; In = '{"a":1,"m":{"k":2}}'; Out = '{"m":{"a":1},"k":2}' }
            @{ Name = 'onError continue keeps the value'; Step = @{ clean = @{ a = 'to_int' }; onError = 'continue' }; In = '{"a":"x"}'; Out = '{"a":"x"}' }
            @{ Name = 'keys compare trimmed, ignoring case'; Step = @{ lookup = @{ data = @{ k = 'AB'; v = 1 }; match = 'k' }; provides = 'v' }; In = '{"k":" ab"}'; Out = '{"k":" ab","v":1}' }
            @{ Name = 'caseSensitive tells keys apart'; Step = @{ lookup = @{ data = @{ k = 'AB'; v = 1 }; match = 'k'; caseSensitive = $true }; provides = 'v' }; In = '{"k":"ab"}'; Out = '{"k":"ab","v":null}' }
            @{ Name = 'normalize works on both sides'; Step = @{ lookup = @{ data = @{ t = '1-2'; v = 1 }; match = @{ k = 't' }; normalize = 'digits_only' }; provides = @{ w = '$_.v * 10' } }; In = '{"k":"(12)"}'; Out = '{"k":"(12)","w":10}' }
            @{ Name = 'parts of a key do not run together'; Step = @{ lookup = @{ data = @{ a = 'ab'; b = 'c'; v = 1 }; match = 'a', 'b' }; provides = 'v' }; In = '{"a":"a","b":"bc"}'; Out = '{"a":"a","b":"bc","v":null}' }
            @{ Name = 'a blank key matches nothing'; Step = @{ lookup = @{ data = @{ k = ''; v = 1 }, @{ k = 'x'; v = 2 }; match = 'k' }; provides = 'v' }; In = '{"k":""}'; Out = '{"k":"","v":null}' }
            @{ Name = 'duplicates last takes the last'; Step = @{ lookup = @{ data = @{ k = 1; v = 1 }, @{ k = 1; v = 2 }; match = 'k'; duplicates = 'last' }; provides = 'v' }; In = '{"k":1}'; Out = '{"k":1,"v":2}' }
        ) {
            Use-Steps $Step ($In | ConvertFrom-DataPipeFormat json) @{ WarningAction = 'Ignore' } | ConvertTo-DataPipeFormat json -Compress | Should -BeExactly $Out
        }

        It 'refuses a rename that would lose a value' {
            $null = @{ a = 1; b = 2 } | Invoke-DataPipeline @{ steps = @{ rename = @{ a = 'b' } } } -ErrorVariable errors -ErrorAction SilentlyContinue
            "$errors" | Should -Match "already is a field 'b'"
        }

        It 'names both rows of a key with two answers' {
            Set-Content t.csv 'k,v,other', 'a,1,x', 'b,2,x', 'A,1,y', 'B,3,x'
            { @{ k = 'a' } | Invoke-DataPipeline @{ steps = @{ lookup = @{ path = 't.csv'; match = 'k' }; provides = 'v' } } } | Should -Throw '*line 3 and line 5*'
        }

        It 'rejects a miss on request' {
            $result = @{ k = 'z' } | Invoke-DataPipeline @{ steps = @{ lookup = @{ data = @{ k = 1; v = 1 }; match = 'k' }; provides = 'v'; onMiss = 'reject' } } -Detailed
            "$($result.Status) $($result.Errors.Rule) $($result.Errors.Message)" | Should -Be "Rejected miss Nothing was found for k 'z'."
        }

        It 'takes parameters, and names one that is unknown or missing' {
            $p = New-DataPipeline -Parameter @{ rate = 2; region = $null } -Step @{ set = @{ b = '$a * $param:rate' } }
            (@{ a = 3 } | Invoke-DataPipeline $p -Parameter @{ region = 'x'; RATE = 5 }).b | Should -Be 15
            { @{ a = 3 } | Invoke-DataPipeline $p } | Should -Throw "*'region' has no default*"
            { @{ a = 3 } | Invoke-DataPipeline $p -Parameter @{ rat = 1 } } | Should -Throw "*Did you mean 'rate'*"
        }
    }

    Context 'mistakes' {
        It 'are reported with file, line and a suggestion: <Expect>' -ForEach @(
            @{ Yaml = "steps:`n  - claen:`n      a: [trim]"; Expect = "line 2*Did you mean 'clean'" }
            @{ Yaml = "steps:`n  - clean:`n      a: [trimm]"; Expect = "line 3*Did you mean 'trim'" }
            @{ Yaml = "budgit: 1`nsteps: []"; Expect = "line 1*Did you mean 'budget'" }
            @{ Yaml = "steps:`n  - filter: `$a`n    onEror: stop"; Expect = "line 3*Did you mean 'onError'" }
            @{ Yaml = "steps:`n  - filter: `$a -gt"; Expect = 'line 2' }
            @{ Yaml = "parameters: { api: x }`nsteps:`n  - set: { a: `$param:apy }"; Expect = "line 3*Did you mean 'api'" }
            @{ Yaml = "steps:`n  - select: [a]`n  - filter: `$b -gt 1"; Expect = "line 3*no field 'b' after step 'select'" }
            @{ Yaml = "steps:`n  - lookup: { path: t.csv, match: a }"; Expect = "line 2*needs 'provides'" }
            @{ Yaml = "steps:`n  - script: Remove-Item x"; Expect = 'line 2*never run as code' }
        ) {
            Get-Mistake $Yaml | Should -BeLike "*p.yaml, $Expect*"
        }

        It 'say to quote an expression that breaks YAML' {
            Set-Content p.yaml "steps:`n  - set:`n      a: `$vip ? 0.2 : 0"
            { New-DataPipeline p.yaml } | Should -Throw '*line 3*Quote the expression*'
        }

        It 'include a hashtable whose entries read each other' {
            { New-DataPipeline -Step @{ set = @{ a = 1; b = '$a' } } } | Should -Throw '*Use `[ordered`]*'
        }

        It 'include a column that the input or a table lacks, before anything is written' {
            Set-Content in.csv 'email,k', 'a,1'
            Set-Content t.csv 'k,region', '1,x'
            Set-Content p.yaml "steps:`n  - clean:`n      emial: [trim]"
            { Invoke-DataPipeline p.yaml -Path in.csv -OutputPath out.csv } | Should -Throw "*p.yaml, line 3*in.csv has no column 'emial'. Did you mean 'email'*"
            Set-Content p.yaml "steps:`n  - lookup: { path: t.csv, match: k }`n    provides: [regoin]"
            { Invoke-DataPipeline p.yaml -Path in.csv -OutputPath out.csv } | Should -Throw "*line 3*t.csv has no column 'regoin'. Did you mean 'region'*"
            (Get-ChildItem -Force).Name | Should -Be in.csv, p.yaml, t.csv
        }

        It 'do not include a column that is optional or has a fallback' {
            Set-Content in.csv 'a', '1'
            $p = New-DataPipeline -Field @{ x = @{ optional = $true } } -Step @{ set = @{ b = '$x'; c = '$discount ?? 0' } }
            (Invoke-DataPipeline $p -Path in.csv).c | Should -Be 0
        }

        It 'are warned of afterwards where the input has no header' {
            $null = @{ email = 'a' } | Invoke-DataPipeline @{ steps = @{ clean = @{ emial = 'trim' } } } -WarningVariable warnings -WarningAction SilentlyContinue
            "$warnings" | Should -Match "Did you mean 'email'"
        }
    }

    Context 'a run' {
        BeforeAll { $toInt = New-DataPipeline -Step @{ clean = @{ n = 'to_int' } } }

        It 'streams objects, and stops cleanly for Select-Object -First' {
            $sent = [Collections.Generic.List[int]]::new()
            (1..1000 | ForEach-Object { $sent.Add($_); @{ n = "$_" } } | Invoke-DataPipeline $toInt | Select-Object -First 2).n | Should -Be 1, 2
            $sent.Count | Should -Be 2
        }

        It 'takes a collection as -InputObject' {
            (Invoke-DataPipeline $toInt -InputObject @{ n = '1' }, @{ n = '2' }).n | Should -Be 1, 2
        }

        It 'makes a reject with no file a non-terminating error that holds the record' {
            $out = @{ n = 'x' }, 'text', @{ n = '2' } | Invoke-DataPipeline $toInt -ErrorVariable errors -ErrorAction SilentlyContinue
            $out.n | Should -Be 2
            $errors.FullyQualifiedErrorId | Should -BeLike 'RecordRejected,*'
            $errors.TargetObject.Step | Should -Be clean, input
            $errors[0].TargetObject.Record.n | Should -Be 'x'
        }

        It 'rejects a row with surplus cells and a broken JSON line, and goes on' {
            Set-Content a.csv 'n,m', '1,a', '2,b,surplus', '3,c'
            Set-Content b.jsonl '{"n":4}', '{"n":', '{"n":6}'
            $run = Invoke-DataPipeline $toInt -Path a.csv, b.jsonl -OutputPath out.jsonl -WarningAction Ignore
            (Import-DataPipeFile out.jsonl).n | Should -Be 1, 3, 4, 6
            (Import-DataPipeFile $run.RejectPath).ForEach{ "$(Split-Path $_.source -Leaf):$($_.line)" } | Should -Be 'a.csv:3', 'b.jsonl:2'
            Get-Content -Raw $run.RejectPath | Should -Match surplus
        }

        It 'may write its own input' {
            Set-Content in.csv 'n', ' 1', 'x'
            (Invoke-DataPipeline $toInt -Path in.csv -OutputPath in.csv -WarningAction Ignore).Rejected | Should -Be 1
            Get-Content in.csv | Should -Be 'n', '1'
        }

        It 'removes the rejects of an earlier run' {
            Set-Content in.csv 'n', '1'
            Set-Content out.csv.rejects.jsonl '{}'
            (Invoke-DataPipeline $toInt -Path in.csv -OutputPath out.csv).Status | Should -Be Completed
            (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv
        }

        It 'writes the header of a table that gets no rows' {
            Set-Content in.csv 'a,b', '1,2'
            $null = Invoke-DataPipeline @{ steps = @{ filter = '$false' }, @{ set = @{ c = 1 } }, @{ remove = 'a' } } -Path in.csv -OutputPath out.csv
            Get-Content out.csv | Should -Be 'b,c'
        }

        It 'leaves the old file whole when it fails by <Why>' -ForEach @(
            @{ Why = '-MaxRejects'; Rows = 'x', 'y'; More = @{ MaxRejects = 1 }; OnError = 'reject'; Id = 'TooManyRejects' }
            @{ Why = 'onError stop'; Rows = 'x'; More = @{}; OnError = 'stop'; Id = 'StepFailed' }
            @{ Why = 'broken syntax'; Rows = '"open'; More = @{}; OnError = 'reject'; Id = '' }
        ) {
            Set-Content in.csv (@('n') + 1..3000 + $Rows + 1)
            Set-Content out.csv old
            $failure = { Invoke-DataPipeline @{ steps = @{ clean = @{ n = 'to_int' }; onError = $OnError } } -Path in.csv -OutputPath out.csv @More } | Should -Throw '*in.csv, line 300*' -ErrorId "$Id*" -PassThru
            $run = $failure.Exception.Run
            $run.Status | Should -Be Failed
            $run.Read | Should -Be ($run.Written + $run.Rejected + $run.Filtered)
            Get-Content out.csv | Should -Be old
            (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv
        }

        It 'ends a script with a non-zero exit code when it fails' {
            Set-Content job.ps1 "Import-Module '$Manifest'", 'Invoke-DataPipeline @{ steps = @() } -Path none.csv -OutputPath out.csv', "'went on'"
            $result = Invoke-ChildPwsh '-File', job.ps1
            $result.ExitCode | Should -Be 1
            $result.Output | Should -Not -Match 'went on'
        }

        It 'shows progress, and keeps the old file when it is stopped' {
            Set-Content in.csv (@('n') + 1..100000)
            Set-Content out.csv old
            $shell = [powershell]::Create().AddScript({
                    param($manifest, $folder)
                    Import-Module $manifest
                    Invoke-DataPipeline @{ steps = @{ script = { Start-Sleep -Milliseconds 5 } } } -Path $folder/in.csv -OutputPath $folder/out.csv
                }).AddArgument($Manifest).AddArgument($PWD.ProviderPath)
            $running = $shell.BeginInvoke()
            while (-not $running.IsCompleted -and -not $shell.Streams.Progress.Count) { Start-Sleep -Milliseconds 20 }
            $shell.Stop()
            $shell.Streams.Progress[0].StatusDescription | Should -Match 'records, [\d,]+/s'
            $shell.Streams.Progress[0].SecondsRemaining | Should -BeGreaterOrEqual 0
            $shell.Dispose()
            Get-Content out.csv | Should -Be old
            (Get-ChildItem -Force).Name | Should -Be in.csv, out.csv
        }

        It 'changes no value that no step names, under another culture too' {
            $line = '{"a":"007","b":"NO","c":1.10,"d":123456789012345678901234567890,"e":"2031-03-09T02:30:00.500+05:30","n":1}'
            Set-Content in.jsonl $line
            $culture = [cultureinfo]::CurrentCulture
            try {
                [cultureinfo]::CurrentCulture = 'tr-TR'
                $null = Invoke-DataPipeline $toInt -Path in.jsonl -OutputPath out.jsonl
            }
            finally { [cultureinfo]::CurrentCulture = $culture }
            Get-Content out.jsonl | Should -BeExactly $line
        }
    }
}
