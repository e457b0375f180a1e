BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $Key = '0123456789abcdef' * 4
    $OtherKey = '7' * 64
    function Write-File([string] $Name, [string] $Text) { [IO.File]::WriteAllText((Join-Path $PWD $Name), $Text) }
    function Read-File([string] $Name) { [IO.File]::ReadAllText((Join-Path $PWD $Name)) }
    function Get-Mode([string] $Name) { [Convert]::ToString([int] [IO.File]::GetUnixFileMode((Join-Path $PWD $Name)), 8) }
}

Describe '.env cmdlets' {
    BeforeEach {
        Enter-TestFolder
        $saved = $env:APP_ENV, $env:DOTENV_PRIVATE_KEY
        Remove-Item Env:APP_ENV, Env:DOTENV_PRIVATE_KEY -ErrorAction Ignore
    }

    AfterEach {
        Pop-Location
        Remove-Item Env:DPT_*
        $env:APP_ENV, $env:DOTENV_PRIVATE_KEY = $saved
    }

    Context 'Get-DotEnv' {
        It 'reads the cascade, with types and sources' {
            Write-File .env "PORT=5432`nHOST=a`nZIP=007`nBIG=123456789012345678901234567890`nON=yes`nMAP={`"a`":[1]}"
            Write-File .env.live "`nHOST=b"
            $all = Get-DotEnv -Directory . -Environment live
            $all.Type | Should -Be 'Integer', 'String', 'String', 'Integer', 'Boolean', 'Json'
            $all[0].TypedValue | Should -BeOfType ([long])
            $all[3].TypedValue | Should -Be ([bigint]::Parse('123456789012345678901234567890'))
            $all[5].TypedValue.a | Should -Be 1
            $all[1].Value, $all[1].Source, $all[1].Line, $all[1].Overridden | Should -Be 'b', '.env.live', 2, $true
            (Get-DotEnv -NoTypeDetection)[0].TypedValue | Should -BeOfType ([string])
        }

        It 'takes the environment from the process, else dev' {
            Write-File .env.dev 'A=dev'
            Write-File .env.qa 'A=qa'
            (Get-DotEnv -Directory .).Value | Should -Be 'dev'
            $env:APP_ENV = 'qa'
            (Get-DotEnv -Directory .).Value | Should -Be 'qa'
        }

        It 'takes wildcards that match hidden files, and piped files' -Tag WineWildcard {
            Write-File .env.a 'A=1'
            Write-File .env.b 'A=2'
            (Get-DotEnv .env.*).Value | Should -Be '2'
            (Get-Item .env.b, .env.a -Force | Get-DotEnv).Value | Should -Be '1'
            @() | Get-DotEnv | Should -BeNullOrEmpty
            (Get-DotEnv .env.a, nope -IgnoreMissing).Value | Should -Be '1'
            { Get-DotEnv .env.a, nope } | Should -Throw -ErrorId 'FileNotFound,*'
        }

        It 'lets the deny list win, and needs no key for what it leaves out' {
            Write-File .env "DB_HOST=a`nDB_PASS=b`ndb_x=c`nOTHER=d"
            Protect-DotEnv -Key $Key -Name DB_PASS
            (Get-DotEnv -Allow DB_* -Deny *PAS?).Name | Should -Be ($IsWindows ? @('DB_HOST', 'db_x') : 'DB_HOST')
            { Get-DotEnv } | Should -Throw -ErrorId 'EnvKeyMissing,*'
            { Get-DotEnv -StrictNames } | Should -Throw '*line 3*db_x*'
        }

        It 'runs processors' {
            Write-File .env "B=' aGk= '`nL=a, b`nU=http://x//`nS=21`nE="
            $all = Get-DotEnv -Processor @{ B = 'trim', 'base64'; L = 'list'; E = 'list'; U = 'url'; S = { 2 * $_ } }
            $all.TypedValue | Should -Be 'hi', 'a', 'b', 'http://x/', 42
            $all.Type | Should -Be 'String', 'Array', 'String', 'Integer', 'Array'
            { Get-DotEnv -Processor @{ U = 'base64' } } | Should -Throw '*line 3*not base64*'
            { Get-DotEnv -Processor @{ U = { [int] $_ } } } | Should -Throw '*Cannot convert value "`*`*`*`*`*"*'
            { Get-DotEnv -Processor @{ U = 'trimm' } } | Should -Throw "*Did you mean 'trim'*"
        }

        It 'masks secrets in its views but not in Value' {
            Write-File .env "DB_PASSWORD=hunter2`nURL=x/`${DB_PASSWORD}`nHOST=db"
            $all = Get-DotEnv
            $all[0].Value | Should -Be 'hunter2'
            $shown = ($all | Out-String), ($all | Format-List | Out-String), "$all"
            $shown | ForEach-Object { $_ | Should -Not -Match 'hunter2'; $_ | Should -MatchExactly 'db' }
            Get-DotEnv -ShowSecrets | Out-String -Width 200 | Should -Match 'hunter2'
        }

        It 'warns of a mangled password' {
            Write-File .env "A=1`nPW=pa`$sword"
            $null = Get-DotEnv -WarningVariable warning -WarningAction SilentlyContinue
            "$warning" | Should -BeLike '*.env, line 2: PW*single quotes*'
        }

        It 'completes the environments of the folder' -Tag WineWildcard {
            '.env.live', '.env.local', '.env.live.local', '.env.schema' | ForEach-Object { Write-File $_ '' }
            (TabExpansion2 'Get-DotEnv -Environment ' 24).CompletionMatches.CompletionText | Should -Be 'live'
        }
    }

    Context 'Import-DotEnv and Use-DotEnv' {
        BeforeEach {
            Write-File .env "DPT_NEW=first`nDPT_OLD=file"
            Write-File .env.local 'DPT_NEW=later'
            $env:DPT_OLD = 'process'
        }

        It 'keeps what the process has, and lets later files win' {
            (Import-DotEnv -Directory . -PassThru).Name | Should -Be 'DPT_NEW'
            $env:DPT_NEW, $env:DPT_OLD | Should -Be 'later', 'process'
        }

        It 'overwrites on request, with processed text' {
            Import-DotEnv -Mode Overwrite -Processor @{ DPT_NEW = 'url' } | Should -BeNullOrEmpty
            $env:DPT_NEW, $env:DPT_OLD | Should -Be 'first/', 'file'
        }

        It 'sets nothing if Immutable meets a clash, or a value cannot be read' {
            { Import-DotEnv -Mode Immutable } | Should -Throw -ErrorId 'EnvVariableExists,*'
            Write-File .env "DPT_NEW=1`nDPT_BAD=encrypted:x"
            { Import-DotEnv } | Should -Throw -ErrorId 'EnvValueDamaged,*'
            Test-Path Env:DPT_NEW | Should -BeFalse
        }

        It 'warns when a value is built from one that the process overrules' {
            Write-File .env "DPT_OLD=file`nDPT_URL=x/`${DPT_OLD}"
            Import-DotEnv -WarningVariable warning -WarningAction SilentlyContinue
            "$warning" | Should -BeLike "*line 2: DPT_URL is built from the file's DPT_OLD*"
        }

        It 'restores the environment after a block' {
            $local = 'seen'
            Use-DotEnv { $env:DPT_NEW; $env:DPT_OLD; $local; $env:DPT_EXTRA = 1 } | Should -Be 'first', 'file', 'seen'
            Use-DotEnv .env.local { $env:DPT_NEW } | Should -Be 'later'
            Use-DotEnv -Directory . -Mode SkipExisting { $env:DPT_OLD } | Should -Be 'process'
            (Get-Item Env:DPT_*).Value | Should -Be 'process'
        }

        It 'restores it when the block throws or is cut short' {
            { Use-DotEnv { throw 'boom' } } | Should -Throw 'boom'
            Use-DotEnv { 1; throw 'not reached' } | Select-Object -First 1 | Should -Be 1
            (Get-Item Env:DPT_*).Value | Should -Be 'process'
        }
    }

    Context 'Set-DotEnv' {
        It 'keeps encoding, line ends and comments' {
            [IO.File]::WriteAllText("$PWD/.env", "# c`r`nA=1 # why`r`nOLD=x`r`n", [Text.Encoding]::Unicode)
            Set-DotEnv .env A (ConvertTo-SecureString 'p$w' -AsPlainText)
            Set-DotEnv -Variable ([ordered] @{ B = $true; C = 1.5 })
            Set-DotEnv -Remove OLD
            [IO.File]::ReadAllBytes("$PWD/.env") | Should -Be ([Text.Encoding]::Unicode.GetBytes("`u{FEFF}# c`r`nA='p`$w' # why`r`nB=true`r`nC=1.5`r`n"))
        }

        It 'keeps the order of variables that came from JSON' {
            Set-DotEnv -Variable ('{"Z":1,"M":2,"A":3}' | ConvertFrom-Json -AsHashtable)
            Get-Content .env | Should -Be 'Z=1', 'M=2', 'A=3'
        }

        It 'takes piped variables and encrypts them' {
            Write-File a.env "A=1`nB=2"
            Get-DotEnv a.env | Set-DotEnv b.env -Encrypt -Key $Key
            Get-DotEnv b.env -Key $Key | ForEach-Object { "$($_.Value)$($_.IsEncrypted)" } | Should -Be '1True', '2True'
        }

        It 'writes values that a shell reads as text' {
            if (-not (Get-Command sh -ErrorAction Ignore)) { Set-ItResult -Skipped -Because 'sh is not on PATH' }
            $value = 'it''s `echo x` $(echo y) "q" \ $HOME'
            Set-DotEnv -Name A -Value $value
            sh -c '. ./.env; printf %s "$A"' | Should -BeExactly $value
        }
    }

    Context 'Test-DotEnv' {
        BeforeEach {
            Write-File .env 'PORT=hunter2'
            Write-File rules "[PORT]`ntype = integer`n[DPT_HOST]`nrequired = true"
        }

        It 'returns a boolean, the findings, or throws' {
            Test-DotEnv | Should -BeTrue
            Test-DotEnv -Schema rules | Should -BeFalse
            (Test-DotEnv -Schema rules -Detailed).Message | Should -Be 'DPT_HOST is required but not defined.', 'PORT must be an integer.'
            { Test-DotEnv -Schema rules -Assert } | Should -Throw '*rules, line 3: DPT_HOST*.env, line 1: PORT*' -ErrorId 'EnvValidationFailed*'
            Rename-Item rules .env.schema
            Test-DotEnv | Should -BeFalse
        }

        It 'looks at the process only on request' {
            Write-File .env.example "PORT=`nDPT_HOST="
            $env:DPT_HOST = 'db'
            Test-DotEnv -Example .env.example | Should -BeFalse
            Test-DotEnv -Example .env.example -IncludeProcess | Should -BeTrue
        }

        It 'fails when a file or the schema is missing' {
            Test-DotEnv nope | Should -BeFalse
            (Test-DotEnv -Schema nope -Detailed).Code | Should -Be 'FileNotFound'
        }
    }

    Context 'Compare-DotEnv' {
        It 'lists differences, with secrets masked' {
            Write-File a "SAME=1`nGONE=1`nTOKEN=old"
            Write-File b "TOKEN=new`nSAME='1'`nNEW=2"
            (Compare-DotEnv a b).Change | Should -Be 'Added', 'Removed', 'Changed'
            (Compare-DotEnv a b | Out-String -Stream) -replace '\e\[[\d;]*m' -match '\S' | ForEach-Object Trim | Should -Be '+ NEW=2', '- GONE=1', '~ TOKEN: ***** → *****'
            (Compare-DotEnv a b -ShowSecrets)[2].Right | Should -Be 'new'
            "$(Compare-DotEnv a b -KeysOnly -IncludeEqual)" | Should -Be '+ NEW - GONE = SAME = TOKEN'
        }
    }

    Context 'Protect-DotEnv and Unprotect-DotEnv' {
        BeforeEach {
            $plain = "# c`nHOST=db`nDB_PASSWORD='p`$w' # why`n"
            Write-File .env $plain
        }

        It 'takes the key in every form, and is safe to repeat' {
            $new = New-DotEnvKey
            (Protect-DotEnv -Key $new -Name *password -PassThru).Changed | Should -Be 'DB_PASSWORD'
            $once = Read-File .env
            $once | Should -Match '^# c\nHOST=db\nDB_PASSWORD="encrypted:[^"]+" # why\n$'
            Protect-DotEnv -Key (ConvertTo-SecureString $new.PrivateKey -AsPlainText) -Exclude HOST
            Read-File .env | Should -BeExactly $once
            $env:DOTENV_PRIVATE_KEY = $new
            Unprotect-DotEnv
            Read-File .env | Should -BeExactly $plain
        }

        It 'rotates the key' {
            Protect-DotEnv -Key $Key
            Protect-DotEnv -Key $Key -NewKey $OtherKey
            (Get-DotEnv -Key $OtherKey).Value | Should -Be 'db', 'p$w'
            { Get-DotEnv -Key $Key } | Should -Throw -ErrorId 'EnvDecryptionFailed,*'
        }

        It 'changes no file after a wrong key or one damaged value' {
            Protect-DotEnv -Key $Key
            $locked = Read-File .env
            Write-File .env.bad "${locked}X=encrypted:AAAA"
            { Unprotect-DotEnv -Key $OtherKey } | Should -Throw -ErrorId 'EnvDecryptionFailed,*'
            { Unprotect-DotEnv .env, .env.bad -Key $Key } | Should -Throw -ErrorId 'EnvValueDamaged,*'
            { Unprotect-DotEnv -Key 'short' } | Should -Throw -ErrorId 'InvalidEnvKey,*'
            { Unprotect-DotEnv } | Should -Throw -ErrorId 'EnvKeyMissing,*'
            Read-File .env | Should -BeExactly $locked
            (Get-ChildItem -Force).Name | Should -Be '.env', '.env.bad'
        }

        It 'keeps permissions, and makes new plain files owner-only' -Skip:$IsWindows {
            chmod 640 .env
            Protect-DotEnv -Key $Key
            Unprotect-DotEnv -Key $Key -OutputPath plain.env
            Set-DotEnv new.env A 1
            Export-DotEnvCache
            '.env', 'plain.env', 'new.env', '.env.cache.json' | ForEach-Object { Get-Mode $_ } | Should -Be 640, 600, 600, 600
        }
    }

    Context 'examples and caches' {
        BeforeEach { Write-File .env "# c`nA=1" }

        It 'writes an example, but not over values' {
            (New-DotEnvExample -PassThru).Name | Should -Be '.env.example'
            Read-File .env.example | Should -BeLike "# Auto-generated from .env*`n`n# c`nA=`n"
            Write-File .env.live 'A=2'
            { New-DotEnvExample .env .env.live } | Should -Throw -ErrorId 'WouldLoseValues,*'
            { New-DotEnvExample .env .env -Force } | Should -Throw -ErrorId 'WouldLoseValues,*'
            New-DotEnvExample .env .env.live -Force
            (Get-DotEnv .env.live).Value | Should -Be ''
        }

        It 'uses a cache until a file changes, and clears it' {
            Export-DotEnvCache
            (Get-DotEnv -CachePath .env.cache.json).Source | Should -Be 'cache'
            Write-File .env.local 'A=2'
            (Get-DotEnv -CachePath .env.cache.json -WarningAction SilentlyContinue).Source | Should -Be '.env.local'
            Clear-DotEnvCache
            Clear-DotEnvCache
            Test-Path .env.cache.json | Should -BeFalse
        }

        It 'neither replaces nor deletes a file that is no cache' {
            { Export-DotEnvCache -CachePath .env } | Should -Throw -ErrorId 'NotAnEnvCache,*'
            { Clear-DotEnvCache -CachePath .env } | Should -Throw -ErrorId 'NotAnEnvCache,*'
        }
    }

    Context 'the dotenv format' {
        It 'converts to JSON and back without changing a value' {
            Write-File .env.live "ZIP=007`nPW='p`$w #1'`nPEM=`"a`nb`"`nURL=x/`${ZIP}"
            Convert-DataPipeFile .env.live out.json
            Convert-DataPipeFile out.json back.env
            (Get-DotEnv back.env).Value | Should -BeExactly '007', 'p$w #1', "a`nb", 'x/007'
        }

        It 'writes nested values under dotted names, and refuses what has no name' {
            ([ordered] @{ db = @{ port = 5432 }; note = 'a b'; none = $null } | ConvertTo-DataPipeFormat dotenv).TrimEnd() | Should -Be "db.port=5432`nnote='a b'`nnone="
            { @{ 'a b' = 1 } | ConvertTo-DataPipeFormat dotenv -ErrorAction Stop } | Should -Throw -ErrorId 'InvalidEnvName,*'
            { @{ a = 1 }, @{ a = 2 } | ConvertTo-DataPipeFormat dotenv -ErrorAction Stop } | Should -Throw -ErrorId 'UnsupportedValue,*'
        }

        It 'does not let the text read the process' {
            $env:DPT_SECRET = 'hunter2'
            ('A=${DPT_SECRET}' | ConvertFrom-DataPipeFormat dotenv -WarningVariable warning -WarningAction SilentlyContinue).A | Should -Be ''
            "$warning" | Should -BeLike '*line 1*expands to nothing*'
        }
    }

    It 'changes nothing under -WhatIf' {
        Write-File .env 'DPT_A=1'
        Import-DotEnv -WhatIf
        Set-DotEnv -Name B -Value 2 -WhatIf
        Protect-DotEnv -Key $Key -WhatIf
        New-DotEnvExample -WhatIf
        Export-DotEnvCache -WhatIf
        Test-Path Env:DPT_A | Should -BeFalse
        Get-ChildItem -Force | Get-Content | Should -Be 'DPT_A=1'
    }
}
