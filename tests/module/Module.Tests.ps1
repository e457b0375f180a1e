BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    # What a script prints in a new process, where $manifest is the module's and $other another module's.
    function Invoke-Fresh([scriptblock] $Script) {
        $path = Join-Path $TestDrive fresh.ps1
        Set-Content -LiteralPath $path "param(`$manifest, `$other) `$ErrorActionPreference = 'Stop'; $Script"
        $result = Invoke-ChildPwsh '-File', $path, $Manifest, "$TestDrive/OtherYaml.psd1"
        $result.Error | Should -BeNullOrEmpty
        $result.Output.Trim() -split '\r?\n'
    }

    # It loads its library as most modules do, into the context that all share.
    Copy-Item -LiteralPath (Get-PackagePath 'yamldotnet/16.3.0/lib/net8.0/YamlDotNet.dll') $TestDrive
    New-ModuleManifest "$TestDrive/OtherYaml.psd1" -RequiredAssemblies YamlDotNet.dll
}

Describe 'Importing the module' {
    It 'loads no library, and leaves only the public types where other modules see them' {
        Invoke-Fresh {
            Import-Module $manifest
            $context = [Runtime.Loader.AssemblyLoadContext]::All.Where{ $_.Name -eq 'DataPipe' }
            @($context.Assemblies.GetName().Name) -notlike 'DataPipe.*' -notlike 'System.*' -join ','
            $null = @{ a = 1 } | ConvertTo-DataPipeFormat yaml | ConvertFrom-DataPipeFormat yaml
            'shared: ' + ([Runtime.Loader.AssemblyLoadContext]::Default.Assemblies.Where{ $_.Location -and $_.Location.StartsWith((Split-Path $manifest) + [IO.Path]::DirectorySeparatorChar + 'module') }.GetName().Name -join ',')
        } | Should -Be 'shared: DataPipe.Abstractions'
    }

    It 'works after a module with another YamlDotNet' {
        Invoke-Fresh {
            Import-Module $other
            [YamlDotNet.Serialization.Deserializer]::new().Deserialize('a: theirs')['a']
            Import-Module $manifest
            ('a: ours' | ConvertFrom-DataPipeFormat yaml).a
            [YamlDotNet.Serialization.Deserializer].Assembly.GetName().Version.Major
            [AppDomain]::CurrentDomain.GetAssemblies().Where{ $_.GetName().Name -eq 'YamlDotNet' }.Count
        } | Should -Be 'theirs', 'ours', '16', '2'
    }

    It 'works before a module with another YamlDotNet' {
        Invoke-Fresh {
            Import-Module $manifest
            ('a: ours' | ConvertFrom-DataPipeFormat yaml).a
            Import-Module $other
            [YamlDotNet.Serialization.Deserializer]::new().Deserialize('a: theirs')['a']
            [YamlDotNet.Serialization.Deserializer].Assembly.GetName().Version.Major
            ('a: ours' | ConvertFrom-DataPipeFormat yaml).a
        } | Should -Be 'ours', 'theirs', '16', 'ours'
    }

    It 'can be repeated with -Force or after Remove-Module, and earlier objects still serve' {
        Invoke-Fresh {
            Import-Module $manifest
            $pipeline = New-DataPipeline -Name again -Step @{ clean = @{ a = 'upper_case' } }
            Import-Module $manifest -Force
            (@{ a = 'one' } | Invoke-DataPipeline $pipeline).a
            Remove-Module DataPipe
            @(Get-Command -ListImported -Noun DataPipeline).Count
            Import-Module $manifest
            (@{ a = 'two' } | Invoke-DataPipeline $pipeline).a
        } | Should -BeExactly 'ONE', '0', 'TWO'
    }

    It 'works in ForEach-Object -Parallel, where each runspace has its own rules' {
        Invoke-Fresh {
            1..4 | ForEach-Object -Parallel {
                Import-Module $using:manifest
                Register-DataPipeRule tag ([scriptblock]::Create("`$_ + '-$_'"))
                (@{ a = 'x' } | Invoke-DataPipeline (New-DataPipeline -Name tagged -Step @{ clean = @{ a = 'tag' } })).a
            } | Sort-Object
        } | Should -Be 'x-1', 'x-2', 'x-3', 'x-4'
    }

    It 'shares one pipeline between the runspaces of ForEach-Object -Parallel' {
        $pipeline = New-DataPipeline -Name shared -Step @{ set = @{ double = '$n * 2' } }
        1..4 | ForEach-Object -Parallel {
            Import-Module $using:Manifest
            (1..(100 * $_) | ForEach-Object { @{ n = $_ } } | Invoke-DataPipeline $using:pipeline | Measure-Object double -Sum).Sum
        } | Sort-Object | Should -Be 10100, 40200, 90300, 160400
    }

    It 'tells a PowerShell that is too old which version it needs, before any assembly is looked for' {
        $data = Import-PowerShellDataFile -LiteralPath $Manifest
        $data.PowerShellVersion, $data.CompatiblePSEditions[0] | Should -Be '7.4', 'Core'

        # To this copy, every PowerShell is as old as 5.1 is to the real manifest.
        (Get-Content -Raw -LiteralPath $Manifest).Replace("'7.4'", "'99.0'") | Set-Content "$TestDrive/Future.psd1"
        { Import-Module "$TestDrive/Future.psd1" -ErrorAction Stop } | Should -Throw -ErrorId 'Modules_InsufficientPowerShellVersion,*' -ExpectedMessage '*99.0*'
    }
}

Describe 'What ships' -Tag OneHost {
    BeforeAll {
        . "$Root/build/Notices.ps1"
    }

    It 'has current third-party notices' {
        Assert-Current THIRD-PARTY-NOTICES.md (Format-Notices)
    }

    It 'has no library that the notices leave out' {
        $known = (Get-ShippedLibrary).Files
        (Get-ChildItem -LiteralPath "$Root/module/bin" -Recurse -File).Name.Where{ $_ -notlike 'DataPipe.*' -and $_ -match '\.(dll|so|dylib)$' -and $_ -notin $known } | Should -BeNullOrEmpty
    }

    It 'has one version in the manifest and the assemblies' {
        [DataPipe.Loader].Assembly.GetName().Version.ToString(3) | Should -Be (Import-PowerShellDataFile -LiteralPath $Manifest).ModuleVersion
    }
}
