BeforeAll {
    . "$PSScriptRoot/Setup.ps1"

    # A class is compiled with the script that holds it, so these are made only once the attribute is loaded.
    . ([scriptblock]::Create(@'
class RuleAddress {
    [DataPipe.Process('trim', 'upper_case', 'length: { min: 2, max: 2 }', Message = '{field} needs {min} letters.')] [string] $Country
    [object] $Owner
}
class RuleUser {
    [DataPipe.Process('trim', 'lower_case')]
    [DataPipe.Process('required', 'email', Messages = ('required: Say where to write.', 'email: {value} is no address.'))]
    [string] $Email
    [DataPipe.Process('same_as: Email')] [string] $Again
    [DataPipe.Process('clamp: { max: 120 }')] [int] $Age
    [RuleAddress] $Home
    [Collections.Generic.List[RuleAddress]] $Others
}
class RuleHalf { [DataPipe.Process('$_ / 2')] [int] $Count }
class RuleTypo { [DataPipe.Process('trm')] [string] $Name }
class RuleSuffix { [string] $Text = '!'; [int] $Times = 1; [object] Process([string] $value) { return $value + $this.Text * $this.Times } }
class RuleLongEnough {
    hidden [int] $Least
    [void] Configure([hashtable] $options) { $this.Least = $options.least }
    [bool] Test([object] $value) { if ($value -eq 'boom') { throw [FormatException]::new('It blew up.') }; return $value.Length -ge $this.Least }
}
$script:Types = @{ Address = [RuleAddress]; User = [RuleUser]; Half = [RuleHalf]; Typo = [RuleTypo]; Suffix = [RuleSuffix]; LongEnough = [RuleLongEnough] }
'@))
}

Describe 'Invoke-DataPipeRule on values' {
    It 'takes a spec as <Form>' -ForEach @(
        @{ Form = 'names'; Rule = 'trim', 'lower_case' }
        @{ Form = 'an ordered map'; Rule = [ordered] @{ 'string.trim' = $true; upper_case = $false; lower_case = @{} } }
        @{ Form = 'pairs'; Rule = @('trim', @{ characters = ' ' }), 'lower_case' }
        @{ Form = 'text with options'; Rule = "trim: { characters: ' ' }", 'lower_case' }
        @{ Form = 'code'; Rule = { $_.Trim() }, '$_.ToLower()' }
    ) {
        ' A@B.org ' | Invoke-DataPipeRule $Rule | Should -BeExactly 'a@b.org'
    }

    It 'gathers errors with stage, rule and cause, and goes on to the next input' {
        $output = 'x', '4' | Invoke-DataPipeRule trim, integer, { [int]::Parse($_) } -ErrorVariable errors -ErrorAction SilentlyContinue
        $output | Should -Be 4
        $failures = $errors.Where{ $_.FullyQualifiedErrorId -like 'RuleFailed,*' }
        $failures.Exception.Stage | Should -Be 1, 2
        $failures.Exception.Rule | Should -Be 'integer', 'compute'
        $failures[1].Exception.InnerException.GetBaseException() | Should -BeOfType ([FormatException])
        $failures[0].TargetObject | Should -Be 'x'
    }

    It 'ends at the first error with -HaltOnError' {
        $seen = [Collections.Generic.List[object]]::new()
        { 'x', '4' | Invoke-DataPipeRule integer, { $seen.Add($_) } -HaltOnError } | Should -Throw -ErrorId 'RuleFailed,*'
        $seen | Should -BeNullOrEmpty
    }

    It 'shows each change and each rule that ran with -Detailed' {
        $result = ' X ' | Invoke-DataPipeRule trim, upper_case, email, url, uuid -Detailed -MaxErrorsPerField 2
        $result.Input, $result.Value, $result.IsValid | Should -Be ' X ', 'X', $false
        "$($result.Changes)" | Should -BeExactly "trim: ' X ' -> 'X'"
        $result.Trace | Should -Be 'trim', 'upper_case', 'email', 'url'
        $result | Out-String -Width 200 | Should -Match "email: 'X' is not an email address"
    }

    It 'takes messages and a locale' {
        $result = 'x' | Invoke-DataPipeRule email, 'length: { min: 3 }' -Message @{ email = 'No: {value}' } -Locale es -Detailed
        $result.Errors.Reason | Should -Be 'No: x', 'El campo value debe tener al menos 3 caracteres.'
    }

    It 'keeps lists whole, and takes null' {
        (Invoke-DataPipeRule split -InputObject 'a').GetType() | Should -Be ([object[]])
        (Invoke-DataPipeRule @{ each = 'to_int' } -InputObject '01', '2') -join ',' | Should -Be '1,2'
        $null | Invoke-DataPipeRule @{ default = $true } | Should -BeTrue
    }

    It 'checks the class of an object' {
        ($Types.Address::new(), [uri] 'urn:a' | Invoke-DataPipeRule @{ instance_of = $Types.Address } -Detailed).IsValid | Should -Be $true, $false
        ({ 1 } | Invoke-DataPipeRule 'type: callable' -Detailed).IsValid | Should -BeTrue
    }

    It 'refuses a wrong spec, with or without input' {
        { @() | Invoke-DataPipeRule lowercase } | Should -Throw "*Did you mean 'lower_case'?*" -ErrorId 'InvalidRule,*'
        { 'a' | Invoke-DataPipeRule @{ trim = $true; upper_case = $true } } | Should -Throw '*has no order*'
        { @{ email = 'a' } | Invoke-DataPipeRule @{ email = 'trm' } } | Should -Throw "*Did you mean 'trim'?*"
        { 'a' | Invoke-DataPipeRule @{ truncate = 'x' } } | Should -Throw '*Expected a whole number*'
        { @() | Invoke-DataPipeRule @{ lenght = @{ min = 1 } } } | Should -Throw "*Did you mean 'length'?*"
    }

    It 'wants a boolean from a script that checks' {
        ('a' | Invoke-DataPipeRule { if ($_ -eq 'b') { $true } } -Context validator -Detailed).Errors.Reason | Should -BeLike '*returned nothing*'
    }

    It 'loads no heavy library until a rule needs it' {
        $run = Invoke-ChildPwsh '-Command', @"
Import-Module '$Manifest'
function Get-Loaded { [AppDomain]::CurrentDomain.GetAssemblies().GetName().Name -match '^(HtmlSanitizer|PhoneNumbers|YamlDotNet)$' -join ',' }
`$null = ' a ' | Invoke-DataPipeRule trim, strip_tags; `$null = Get-DataPipeRule; "before:`$(Get-Loaded)"
`$null = '+12025550143' | Invoke-DataPipeRule html_purify, phone; "after:`$(Get-Loaded)"
"@
        $run.Output -split '\s+' -ne '' | Should -Be 'before:', 'after:HtmlSanitizer,PhoneNumbers'
    }
}

Describe 'Invoke-DataPipeRule on records' {
    It 'changes a copy, and only where a rule asks' {
        $file = Get-Item $Manifest
        $record = [pscustomobject] @{ PSTypeName = 'Lead'; Email = ' A@B.org'; Seats = 3; File = $file; User = @{ name = ' x ' } }
        $result = $record | Invoke-DataPipeRule @{ email = 'trim', 'lower_case'; 'user.name' = 'trim'; absent = 'trim'; plan = @{ default = 'free' } }
        $result.PSObject.Properties.Name | Should -Be 'Email', 'Seats', 'File', 'User', 'plan'
        $result.Email, $result.User.name, $result.plan, $result.PSTypeNames[0] | Should -BeExactly 'a@b.org', 'x', 'free', 'Lead'
        $result.Seats | Should -BeOfType ([int])
        $result.File | Should -Be $file
        $record.Email, $record.User.name | Should -BeExactly ' A@B.org', ' x '
    }

    It 'tells a map of fields from a map of rules' {
        (@{ a = ' 1 '; b = 2 } | Invoke-DataPipeRule @{ '*' = 'trim' }).a | Should -BeExactly '1'
        (@{ a = @{ b = 1 } } | Invoke-DataPipeRule @{ flatten = '_' }).a_b | Should -Be 1
        (@{ a = 1 } | Invoke-DataPipeRule @{ email = 'required' } -Detailed).Errors.Field | Should -Be 'email'
        (@{ a = 1 } | Invoke-DataPipeRule @{ key_exists = 'email' } -Detailed).Errors.Rule | Should -Be 'key_exists'
    }

    It 'warns that text rules do nothing to a whole record' {
        $null = @{ a = ' 1 ' } | Invoke-DataPipeRule trim -WarningVariable warnings -WarningAction SilentlyContinue
        $warnings | Should -HaveCount 1
    }

    It 'lets a script read the record' {
        (@{ a = 2; b = 5 } | Invoke-DataPipeRule @{ a = { "$Field=$($_ * $Record.b)" } }).a | Should -Be 'a=10'
    }

    It 'keeps secrets out of errors and changes' {
        $result = @{ password = ' hunter2 ' } | Invoke-DataPipeRule @{ password = 'trim', 'length: { min: 12 }', { throw "bad $_" } } -Detailed
        $result.Errors | Should -HaveCount 2
        "$($result.Errors) $($result.Changes)" | Should -Not -Match 'hunter2'
        $result.Value.password | Should -BeExactly 'hunter2'
    }
}

Describe 'Rules on classes' {
    It 'gives a copy of the same class, through nested objects, lists and cycles' {
        $user = @{ Email = ' A@B.org '; Again = 'a@b.org'; Age = 300; Home = @{ Country = ' de' }; Others = , (@{ Country = 'fr' } -as $Types.Address) } -as $Types.User
        $user.Home.Owner = $user
        $result = $user | Invoke-DataPipeRule
        $result | Should -BeOfType $Types.User
        $result.Email, $result.Age, $result.Home.Country, $result.Others[0].Country | Should -BeExactly 'a@b.org', 120, 'DE', 'FR'
        [object]::ReferenceEquals($result.Home.Owner, $result) | Should -BeTrue
        $user.Email, $user.Home.Country, $user.Others[0].Country | Should -BeExactly ' A@B.org ', ' de', 'fr'
    }

    It 'words errors as the attribute says, under the path of the property' {
        $user = @{ Email = 'x'; Others = , (@{ Country = 'fra' } -as $Types.Address) } -as $Types.User
        $errors = ($user | Invoke-DataPipeRule -Detailed).Errors
        $errors.Field | Should -Be 'Email', 'Others[0].Country'
        $errors.Reason | Should -Be 'x is no address.', 'Others[0].Country needs 2 letters.'
    }

    It 'works on C# classes, read-only properties included' {
        Add-Type -ReferencedAssemblies ([DataPipe.ProcessAttribute].Assembly.Location) -IgnoreWarnings -WarningAction Ignore -TypeDefinition @'
public class RuleOrder {
    [DataPipe.Process("trim")] public string Id { get; private set; } = " 7 ";
    [DataPipe.Process("slug", Context = "sanitizer")] public string Title { get; } = "A B";
    [DataPipe.Process("to_date: { as: date }")] public System.DateTime Day = new System.DateTime(2024, 3, 5, 9, 0, 0);
}
'@
        $order = ('RuleOrder' -as [type])::new() | Invoke-DataPipeRule
        $order.Id, $order.Title, $order.Day | Should -BeExactly '7', 'a-b', ([datetime] '2024-03-05')
    }

    It 'does not round a result to fit the property' {
        (@{ Count = 3 } -as $Types.Half | Invoke-DataPipeRule -Detailed).Errors.Reason | Should -BeLike '*Int32 cannot hold*'
    }

    It 'names the property with a wrong rule, and an object with none' {
        { $Types.Typo::new() | Invoke-DataPipeRule } | Should -Throw "RuleTypo.Name*Did you mean 'trim'?"
        { 'a' | Invoke-DataPipeRule -ErrorAction Stop } | Should -Throw -ErrorId 'NoRules,*'
    }

    It 'has the attribute ready for classes that are dot-sourced after the import' {
        Set-Content "$TestDrive/classes.ps1" 'class U { [DataPipe.Process(''trim'')] [string] $N }'
        Set-Content "$TestDrive/user.ps1" "Import-Module '$Manifest'", '. "$PSScriptRoot/classes.ps1"', '([U] @{ N = '' a '' } | Invoke-DataPipeRule).N.Length'
        $run = Invoke-ChildPwsh '-File', "$TestDrive/user.ps1"
        $run.Error | Should -BeNullOrEmpty
        $run.Output.Trim() | Should -Be '1'
    }
}

Describe 'Register-DataPipeRule' {
    It 'keeps one name apart in several contexts' {
        Register-DataPipeRule test_sku { "$($Options.prefix)$_" } -Option @{ prefix = 'A-' }
        Register-DataPipeRule test_sku { $_ -like 'A-*' } -Context validator
        Register-DataPipeRule test_sku { param($value) "<$value>" } -Context test_forms
        '1' | Invoke-DataPipeRule test_sku, validator/test_sku | Should -Be 'A-1'
        '1' | Invoke-DataPipeRule @{ test_sku = @{ prefix = 'B-' } } | Should -Be 'B-1'
        '1' | Invoke-DataPipeRule test_sku -Context test_forms | Should -Be '<1>'
        ('1' | Invoke-DataPipeRule test_sku -Context validator -Detailed).IsValid | Should -BeFalse
    }

    It 'lets a script keep a name that a later built-in rule has' {
        $shell = [powershell]::Create().AddScript("Import-Module '$Manifest'").AddStatement().AddScript({
                Register-DataPipeRule person_name { 'mine' }
                Register-DataPipeRule company_name { $false } -Check
                'ada' | Invoke-DataPipeRule person_name
                ('Initech' | Invoke-DataPipeRule company_name -Detailed).IsValid
            })
        try { $shell.Invoke() | Should -Be mine, $false }
        finally { $shell.Dispose() }
    }

    It 'keeps the name of a preset that was made of a later built-in rule' {
        Register-DataPipeRule test_firm -Rule company_name -Option @{ legal_form = 'remove' }
        { Register-DataPipeRule test_firm { 'other' } } | Should -Throw '*already has a rule*'
    }

    It 'reads a field whose name differs only in what cannot be seen' {
        $record = [pscustomobject] @{ "`u{FEFF}size" = 5 } | Invoke-DataPipeRule @{ size = @{ default = 0 } }
        $record.PSObject.Properties.Value | Should -Be 5
    }

    It 'gives each use of a class its own options' {
        Register-DataPipeRule test_suffix -Class $Types.Suffix
        'a' | Invoke-DataPipeRule @{ test_suffix = @{ text = '?'; times = 2 } }, test_suffix, $Types.Suffix, (@{ Text = '.' } -as $Types.Suffix) | Should -Be 'a??!!.'
        { 'a' | Invoke-DataPipeRule 'test_suffix: { txt: x }' } | Should -Throw "*Did you mean 'Text'?*"
    }

    It 'takes a class that checks' {
        (Register-DataPipeRule test_long -Class $Types.LongEnough -Option @{ least = 3 } -PassThru).Context | Should -Be 'validator'
        $results = 'ab', 'abc', 'boom' | Invoke-DataPipeRule test_long -Detailed
        $results.IsValid | Should -Be $false, $true, $false
        $results[2].Errors[0].Reason | Should -Be 'It blew up.'
    }

    It 'names existing rules with preset options' {
        Register-DataPipeRule test_short -Rule truncate -Option @{ max = 4 }
        Register-DataPipeRule test.tidy -Rule trim, test_short
        Register-DataPipeRule test_short -Rule upper_case -Force
        ' abcdef' | Invoke-DataPipeRule test.tidy, test_short | Should -BeExactly 'A...'
        { Register-DataPipeRule test_bad -Rule truncate -Option @{ max = 'x' } } | Should -Throw '*whole number*'
    }

    It 'does not change a pipeline that is already built' {
        Register-DataPipeRule test_tag { "old $_" }
        $steps = @{ clean = @{ a = 'test_tag', $Types.Suffix } }, @{ validate = @{ a = { $_ -like '*x!' } } }
        $before = New-DataPipeline -Name before -Step $steps
        Register-DataPipeRule test_tag { "new $_" } -Force
        (@{ a = 'x' } | Invoke-DataPipeline $before).a | Should -Be 'old x!'
        (@{ a = 'x' } | Invoke-DataPipeline (New-DataPipeline -Name after -Step $steps)).a | Should -Be 'new x!'
    }

    It 'needs -Force for a taken name' {
        { Register-DataPipeRule trim { $_ } } | Should -Throw -ErrorId 'RuleExists,*'
        { Register-DataPipeRule 'a b' { $_ } } | Should -Throw -ErrorId 'InvalidRuleName,*'
        { Register-DataPipeRule test_bad -Class ([uri]) } | Should -Throw '*needs a method Process*'
    }

    It 'passes blanks to a script only when asked' {
        Register-DataPipeRule test_fill { 'filled' } -IncludeBlank
        '' | Invoke-DataPipeRule { 'filled' } | Should -Be ''
        '' | Invoke-DataPipeRule test_fill | Should -Be 'filled'
    }
}

Describe 'Get-DataPipeRule' {
    It 'finds rules by wildcard, dotted name and context' {
        (Get-DataPipeRule *_case -Context transformer).Name | Should -Be 'camel_case', 'pascal_case', 'snake_case', 'kebab_case'
        (Get-DataPipeRule string.slug).Context | Should -Be 'sanitizer', 'validator'
        { Get-DataPipeRule trm -ErrorAction Stop } | Should -Throw "*Did you mean 'trim'?*"
    }

    It 'shows the summary, options, defaults and an example' {
        Get-DataPipeRule truncate | Out-String -Width 200 | Should -Match '(?s)Cuts text.*max = 255.*abcdefghij -> abcd\.\.\.'
    }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'Invoke-DataPipeRule trim, lower'; Expected = 'lower_case' }
        @{ Line = 'Invoke-DataPipeRule -Context validator -Rule ema'; Expected = 'email' }
        @{ Line = 'Get-DataPipeRule html.pu'; Expected = 'html.purify' }
        @{ Line = 'Get-DataPipeRule -Context san'; Expected = 'sanitizer' }
    ) {
        (TabExpansion2 $Line $Line.Length).CompletionMatches.CompletionText | Should -Be $Expected
    }
}
