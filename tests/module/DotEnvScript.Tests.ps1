BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    $Script = Join-Path $Root 'module/datapipe-dotenv.ps1'
    $Key = '0123456789abcdef' * 4
    $saved = $env:APP_ENV, $env:DOTENV_PRIVATE_KEY
    Remove-Item Env:APP_ENV, Env:DOTENV_PRIVATE_KEY -ErrorAction Ignore
    function Invoke-Script { Invoke-ChildPwsh (@('-File', $Script) + $args) $Folder }
}

AfterAll {
    $env:APP_ENV, $env:DOTENV_PRIVATE_KEY = $saved
}

Describe 'datapipe-dotenv.ps1' {
    BeforeEach {
        $Folder = (New-Item -ItemType Directory (Join-Path $TestDrive (New-Guid))).FullName
        Set-Content "$Folder/.env" 'DB_HOST=db', 'DB_PORT=5432', 'DB_PASSWORD=hunter2'
        Set-Content "$Folder/.env.local" 'DB_HOST=localhost', 'CACHE=on'
    }

    Context 'as a child process' {
        It 'exits with 0, keeps warnings off standard output, and takes a colon in a value' {
            $sub = Join-Path $Folder ($IsWindows ? 'a b' : 'c:a b')
            $null = [IO.Directory]::CreateDirectory($sub)
            [IO.File]::WriteAllText("$sub/.env", 'A=x$nothing_here')
            $result = Invoke-Script debug "--dir=$sub"
            $result.ExitCode | Should -Be 0
            $result.Output.TrimEnd() -split '\r?\n' | Select-Object -Skip 2 | Should -Be 'A               .env            String    no          x'
            $result.Error | Should -Match 'line 1.*expands to nothing'
        }

        It 'exits with 1 and lists the failures on standard error' {
            Set-Content "$Folder/.env.schema" '[DB_PASSWORD]', 'type = integer', '[APP_URL]', 'required = true'
            $result = Invoke-Script validate
            $result.ExitCode, $result.Output | Should -Be 1, ''
            $result.Error.TrimEnd() -split '\r?\n' | Select-Object -Skip 1 |
                Should -Be '  - APP_URL is required but not defined. (.env.schema:3)', '  - DB_PASSWORD must be an integer. (.env:3)'
            $result.Error | Should -Match 'Environment validation failed:'
        }

        It 'exits with 1 for a wrong key' {
            Protect-DotEnv "$Folder/.env" -Key $Key
            $result = Invoke-Script decrypt .env "--key=$('7' * 64)"
            $result.ExitCode, $result.Output | Should -Be 1, ''
            $result.Error | Should -Match 'the key is wrong'
        }

        It 'exits with 1 for a difference under --exit-code' {
            (Invoke-Script diff .env .env.local --exit-code).ExitCode | Should -Be 1
        }

        It 'exits with 2 for <Why>, and does not repeat the key' -ForEach @(
            @{ Why = 'an unknown command'; Arguments = , ('ab' * 32) }
            @{ Why = 'a missing key'; Arguments = 'encrypt', '.env' }
            @{ Why = 'an unknown option'; Arguments = 'debug', "--kye=$('ab' * 32)" }
        ) {
            $result = Invoke-Script @Arguments
            $result.ExitCode, $result.Output | Should -Be 2, ''
            $result.Error | Should -Match 'help'
            $result.Error | Should -Not -Match 'abab'
        }
    }

    Context 'output' {
        BeforeEach { Push-Location $Folder }
        AfterEach { Pop-Location }

        It 'debug prints a table' {
            & $Script debug | Should -BeExactly @(
                'Variable        Source          Type      Overridden  Value'
                '─' * 58
                'DB_HOST         .env.local      String    yes         localhost'
                'DB_PORT         .env            Integer   no          5432'
                'DB_PASSWORD     .env            String    no          *****'
                'CACHE           .env.local      Boolean   no          on'
            )
            (& $Script debug --show-secrets)[4] | Should -BeLike '*hunter2'
        }

        It 'diff prints changes and a summary' {
            & $Script diff .env .env.local | Should -BeExactly @(
                'Comparing .env vs .env.local:'
                ''
                '  + CACHE=on                      (added in .env.local)'
                '  - DB_PORT=5432                  (removed in .env.local)'
                '  - DB_PASSWORD=*****             (removed in .env.local)'
                '  ~ DB_HOST: db → localhost'
                ''
                'Summary: 1 changed, 1 added, 2 removed, 0 unchanged'
            )
            $LASTEXITCODE | Should -Be 0
            $null = & $Script diff .env .env --exit-code
            $LASTEXITCODE | Should -Be 0
        }

        It 'encrypt and decrypt print what they did' {
            $key = (& $Script keygen) -match 'Private key: ' -replace '.*: ' | Select-Object -First 1
            & $Script encrypt .env --key=$key '--name=*PASSWORD,*HOST' --exclude=DB_HOST | Should -BeExactly @(
                'Encrypted 1 values in .env', '  DB_PASSWORD: encrypted', 'Skipped 2 plaintext values (not encrypted)', 'Skipped 0 already-encrypted values')
            (& $Script decrypt .env --key=$key --output=plain)[0] | Should -Be 'Decrypted 1 values in plain'
            (Get-Content plain)[2] | Should -Be 'DB_PASSWORD=hunter2'
            (Get-Content .env)[2] | Should -BeLike '*encrypted:*'
        }

        It 'example:generate, validate and the cache commands work from --dir' {
            Set-Location $TestDrive
            $null = & $Script example:generate --dir=$Folder
            & $Script validate --dir=$Folder --example=.env.example | Should -Be '✓ Environment is valid.'
            $null = & $Script cache:dump --dir=$Folder --output=c.json
            "$Folder/c.json" | Should -Exist
            $null = & $Script cache:clear --dir=$Folder --file=c.json
            "$Folder/c.json" | Should -Not -Exist
        }

        It 'help names every command' {
            (& $Script help) -match '^  \S' -replace '^  (\S+).*', '$1' |
                Should -Be 'debug', 'validate', 'encrypt', 'decrypt', 'cache:dump', 'cache:clear', 'diff', 'example:generate', 'keygen', 'help'
        }
    }
}

Describe 'The deploy gate example' {
    It 'deploys a sound environment' {
        $result = Invoke-ChildPwsh '-File', "$Root/examples/deploy-gate/deploy.ps1", 'production'
        $result.ExitCode, $result.Output.Trim(), $result.Error | Should -Be 0, 'Deploying shop to https://shop.example.org with 8 workers.', ''
    }

    It 'stops at a faulty one' {
        $result = Invoke-ChildPwsh '-File', "$Root/examples/deploy-gate/deploy.ps1", 'staging'
        $result.ExitCode | Should -Be 1
        $result.Output | Should -Not -Match 'Deploying'
        $result.Error | Should -Match '(?s)APP_URL.*APP_ENV.*DB_PORT.*WORKERS'
    }

    It 'needs no ErrorActionPreference for -Assert to end a script' {
        $shell = [powershell]::Create().AddScript("Import-Module '$Manifest'; Test-DotEnv '$TestDrive/none' -Assert; 'deployed'")
        try { { $shell.Invoke() } | Should -Throw '*validation failed*' } finally { $shell.Dispose() }
    }
}
