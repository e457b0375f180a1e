# What every cmdlet must do alike. A new cmdlet needs an entry in ConventionCases.ps1.
BeforeDiscovery {
    $cmdlets = (Import-PowerShellDataFile -LiteralPath "$PSScriptRoot/../../DataPipe.psd1").CmdletsToExport | ForEach-Object { @{ Name = $_ } }
}

BeforeAll {
    . "$PSScriptRoot/Setup.ps1"
    . "$PSScriptRoot/ConventionCases.ps1"
    $verbs = (Get-Verb).Verb
    $store = $env:DATAPIPE_STORE
    Push-Location

    function Test-Nameable([type] $Type) {
        $parts = @($Type; $Type.GetElementType(); $Type.GenericTypeArguments) -ne $null
        -not $parts.Where{ [Runtime.Loader.AssemblyLoadContext]::GetLoadContext($_.Assembly).Name -eq 'DataPipe' }
    }

    # All that a case can change. A store's file changes whenever it is opened, so it is judged by its runs.
    function Get-State {
        $files = Get-ChildItem -Recurse -File -Force -Exclude store.db* | ForEach-Object { $_.Name, (Get-FileHash -LiteralPath $_).Hash }
        $runs = if (Test-Path store.db) { Get-DataPipeRun | ForEach-Object { $_.Id, $_.Status } }
        "$files $runs $env:DATAPIPE_CONVENTION"
    }

    # Runs a call with one more parameter for the cmdlet, in a runspace whose host cannot answer a prompt.
    function Invoke-With([string] $Name, [scriptblock] $Call, [hashtable] $Parameter) {
        $defaults = @{}
        $Parameter.GetEnumerator().ForEach{ $defaults["${Name}:$($_.Key)"] = $_.Value }
        $apart.Commands.Clear()
        $apart.Streams.ClearStreams()
        $null = $apart.AddScript("param(`$PSDefaultParameterValues, `$ConventionKey, `$folder) Set-Location -LiteralPath `$folder; `$Error.Clear(); try { `$null = & { $Call }; `$true; `$Error } catch { `$false; `$_ }", $true)
        $wentOn, $errors = $apart.AddArgument($defaults).AddArgument($ConventionKey).AddArgument($PWD.ProviderPath).Invoke()
        @{ WentOn = [bool] $wentOn; Shown = $apart.Streams.Error.Count; ErrorId = @($errors)[0].FullyQualifiedErrorId }
    }

    $apart = [powershell]::Create()
    $null = $apart.AddCommand('Import-Module').AddArgument($Manifest).Invoke()
}

AfterAll {
    $apart.Dispose()
    Pop-Location
    $env:DATAPIPE_STORE = $store
    $env:DATAPIPE_CONVENTION = $null
}

Describe 'The manifest' {
    It 'lists exactly the cmdlets that there are' {
        $built = (Get-Command Get-DotEnv).ImplementingType.Assembly.GetExportedTypes().ForEach{ $_.GetCustomAttributes([Management.Automation.CmdletAttribute], $false) }.ForEach{ "$($_.VerbName)-$($_.NounName)" }
        (Compare-Object $built (Import-PowerShellDataFile -LiteralPath $Manifest).CmdletsToExport).InputObject | Should -BeNullOrEmpty
    }
}

Describe '<Name>' -ForEach $cmdlets {
    BeforeEach {
        $command = Get-Command $name -ErrorAction Stop
        $case = $ConventionCases[$name] ?? $(throw "ConventionCases.ps1 has no entry for $name.")
    }

    It 'is declared as a built-in cmdlet is' {
        $command.Verb | Should -BeIn $verbs
        $command.OutputType | Should -Not -BeNullOrEmpty
        (@($command.OutputType.Type) + $command.Parameters.Values.ParameterType).Where{ $_ -and -not (Test-Nameable $_) } | Should -BeNullOrEmpty -Because 'scripts must be able to name each type'

        if ($case.Writes -or $command.Verb -in 'Clear', 'Export', 'Remove', 'Set', 'Stop', 'Submit' -or $command.Parameters.ContainsKey('OutputPath')) {
            $command.Parameters.Keys | Should -Contain WhatIf
            $command.Parameters.Keys | Should -Contain Confirm
        }

        # A path that is always taken literally answers to both names.
        if (($path = $command.Parameters['Path']) -and $path.Attributes.Where{ $_ -is [SupportsWildcards] }) {
            $command.Parameters['LiteralPath'].Aliases | Should -Contain PSPath
        }
        elseif ($path) {
            @($path.Aliases) + $command.Parameters.Keys | Should -Contain LiteralPath
        }
    }

    It 'writes only when it may, and fails with its id as -ErrorAction says' {
        Initialize-ConventionFolder (Join-Path $TestDrive $name)
        if ($case.Before) {
            & $case.Before
        }
        $before = Get-State

        if ($case.Fails) {
            $continued, $silent, $stopped = 'Continue', 'SilentlyContinue', 'Stop' | ForEach-Object { Invoke-With $name $case.Fails @{ ErrorAction = $_ } }
            $stopped.ErrorId | Should -MatchExactly "^$($case.ErrorId)(,$($command.ImplementingType.FullName))?$"
            $continued.ErrorId | Should -BeExactly $stopped.ErrorId
            if ($case.Continues) {
                $continued.WentOn, $silent.WentOn, $stopped.WentOn | Should -Be $true, $true, $false
                $continued.Shown, $silent.Shown | Should -Be 1, 0
            }
            else {
                $continued.WentOn, $silent.WentOn, $stopped.WentOn | Should -Be $false, $false, $false
            }
            Get-State | Should -Be $before -Because 'a failure changes nothing'
        }

        if ($case.Writes) {
            (Invoke-With $name $case.Works @{ WhatIf = $true }).ErrorId | Should -BeNullOrEmpty
            Get-State | Should -Be $before -Because '-WhatIf changes nothing'
            $null = Invoke-With $name $case.Works @{ Confirm = $true }
            Get-State | Should -Be $before -Because 'nobody answered -Confirm'
        }

        if ($case.Works) {
            (Invoke-With $name $case.Works @{ ErrorAction = 'Stop' }).ErrorId | Should -BeNullOrEmpty
            (Get-State) -ne $before | Should -Be ([bool] $case.Writes)
        }
    }
}

Describe 'Redirected output' -Tag OneHost {
    It 'has no colour from any cmdlet' {
        Set-Content "$TestDrive/all.ps1" {
            param($manifest, $cases, $folder)
            $ErrorActionPreference = 'Stop'
            Import-Module $manifest
            . $cases

            # PowerShell is told to let escapes through, and has none of its own, so that any are DataPipe's.
            $PSStyle.OutputRendering = 'Ansi'
            'TableHeader', 'CustomTableHeaderLabel', 'FormatAccent', 'Warning' | ForEach-Object { $PSStyle.Formatting.$_ = '' }
            $PSStyle.FileInfo.Extension.Clear()
            foreach ($name in $ConventionCases.Keys) {
                Initialize-ConventionFolder (Join-Path $folder $name)
                $ConventionCases[$name].Before, $ConventionCases[$name].Works -ne $null | ForEach-Object { & $_ } | Out-Host
            }
        }
        $result = Invoke-ChildPwsh '-File', "$TestDrive/all.ps1", $Manifest, "$PSScriptRoot/ConventionCases.ps1", "$TestDrive/redirected"
        $result.Error | Should -BeNullOrEmpty
        $result.Output | Should -Match 'ADDED'
        $result.Output -split "`n" -match "`e\[(?!0m)" | Should -BeNullOrEmpty
    }
}
