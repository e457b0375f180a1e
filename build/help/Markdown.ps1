# Reads the plain Markdown that the docs are written in. Shared by the help and by the tests of the docs.

# A page as blocks with Kind (Heading, Code, Row, Item or Paragraph), Text and Line.
# A heading has Level; code has Language and NotRun; a row has Cells and its table's Header.
function Read-Markdown([string] $Path) {
    $lines = [IO.File]::ReadAllLines($Path)
    $header = $null
    for ($at = 0; $at -lt $lines.Count; $at++) {
        $line = $lines[$at]
        $block = @{ Line = $at + 1 }
        if ($line -notmatch '^\s*\|') {
            $header = $null
        }

        if ($line -match '^(\s*)(`{3,})(\w*)') {
            $indent, $fence, $language = $Matches[1], $Matches[2], $Matches[3]
            $block += @{ Kind = 'Code'; Language = $language; NotRun = $at -gt 0 -and $lines[$at - 1] -match '<!-- not run: \S' }
            $code = while (++$at -lt $lines.Count -and $lines[$at].Trim() -ne $fence) { $lines[$at] -replace "^$indent" }
            $block + @{ Text = $code -join "`n" }
        }
        elseif ($line -match '^(#+) (.+)') {
            $block + @{ Kind = 'Heading'; Level = $Matches[1].Length; Text = $Matches[2].Trim() }
        }
        elseif ($line -match '^\s*\|(.*)\|\s*$') {
            $cells = @(($Matches[1] -split '(?<!\\)\|').Trim().Replace('\|', '|'))
            if (-not $header) {
                $header = $cells
            }
            elseif ($line -notmatch '^[\s|:-]+$') {
                $block + @{ Kind = 'Row'; Cells = $cells; Header = $header; Text = $cells -join ' ' }
            }
        }
        elseif ($line -notmatch '^\s*(<!--.*-->\s*)?$') {
            $text = $line.Trim()
            while ($at + 1 -lt $lines.Count -and $lines[$at + 1] -notmatch '^\s*($|```|#+ |\||<!--|[-*] |\d+\. )') {
                $text += ' ' + $lines[++$at].Trim()
            }
            $block + @{ Kind = $line -match '^\s*([-*]|\d+\.) ' ? 'Item' : 'Paragraph'; Text = $text }
        }
    }
}

# Code comes first, so that what only looks like a link or like emphasis inside it is left alone.
$InlineMarkup = [regex] '(?<ticks>`+) ?(?<code>.+?) ?\k<ticks>(?!`)|!?\[(?<label>(?:`[^`]*`|[^\]`])*)\]\((?<target>[^)\s]+)\)|\*\*'

function Get-MarkdownLink([string] $Text) {
    foreach ($match in $InlineMarkup.Matches($Text)) {
        if ($match.Groups['target'].Success) {
            $match.Groups['target'].Value
        }
    }
}

# Drops the markup. A link keeps its target, as a path from the module's folder; $Folder is where the page is.
function ConvertTo-PlainText([string] $Text, [string] $Folder) {
    # Calling back into PowerShell for each match is slow, and only links need it.
    if ($Text -notmatch '\]\(') {
        return $Text -replace $InlineMarkup, '${code}'
    }
    $InlineMarkup.Replace($Text, {
            $groups = $args[0].Groups
            if (-not $groups['target'].Success) {
                return $groups['code'].Value
            }
            $label = $groups['label'].Value.Replace('`', '')
            $target = $groups['target'].Value -replace '#.*'
            if ($target -and $target -notmatch '^\w+:') {
                $target = [uri]::new([uri] "file:///$Folder/", $target).AbsolutePath.TrimStart('/')
            }
            -not $target -or $target -eq $label ? $label : "$label ($target)"
        })
}

$SharedPages = @{}

# What docs/cmdlets/<Verb-Noun>.md says. Parameters has its own rows, then those of the shared pages that it links to.
function Read-CmdletPage([string] $Path) {
    $page = @{ Paragraphs = @(); Parameters = @{}; OwnParameters = @(); Examples = @(); Links = @() }
    $section = ''
    foreach ($block in Read-Markdown $Path) {
        if ($block.Kind -ne 'Code' -and $block.Text -match '\]\(') {
            $page.Links += @(Get-MarkdownLink $block.Text)
        }

        if ($block.Kind -eq 'Heading' -and $block.Level -le 2) {
            $section = $block.Level -eq 2 ? $block.Text : ''
        }
        elseif ($block.Kind -eq 'Row' -and $block.Header[0] -eq 'Parameter') {
            foreach ($name in [regex]::Matches($block.Cells[0], '(?<=`-)\w+').Value) {
                $page.Parameters[$name] = $block.Cells[-1]
                $page.OwnParameters += $name
            }
        }
        elseif ($section -eq 'Examples') {
            if ($block.Kind -eq 'Heading') {
                $page.Examples += @{ Title = $block.Text; Code = ''; Remarks = @() }
            }
            elseif ($page.Examples -and $block.Language -eq 'powershell' -and -not $page.Examples[-1].Code) {
                $page.Examples[-1].Code = $block.Text
            }
            elseif ($page.Examples) {
                $page.Examples[-1].Remarks += $block
            }
        }
        elseif ($section -ne 'Parameters') {
            $page.Paragraphs += $block
        }
    }

    if ([IO.Path]::GetFileName($Path) -notlike 'shared-*') {
        foreach ($shared in $page.Links -replace '#.*' -like 'shared-*.md') {
            $sharedPath = Join-Path (Split-Path $Path) $shared
            if ([IO.File]::Exists($sharedPath)) {
                foreach ($entry in ($SharedPages[$sharedPath] ??= Read-CmdletPage $sharedPath).Parameters.GetEnumerator()) {
                    $page.Parameters[$entry.Key] ??= $entry.Value
                }
            }
        }
    }
    $page
}
