# Reads the docs with Markdig, which comes with PowerShell. Shared by the help and by the tests of the docs.
Add-Type -AssemblyName Markdig.Signed

$MarkdownSyntax = [Markdig.MarkdownExtensions]::UsePipeTables([Markdig.MarkdownPipelineBuilder]::new()).Build()

# A page as blocks with Kind (Heading, Code, Row, Item or Paragraph), Line, Text without markup, and the Links in it.
# A heading has Level; code has Language and NotRun; a row has Cells and its table's Header.
# With $Folder, which is where the page is, a link's text is followed by its target as a path from the module's folder.
function Read-Markdown([string] $Path, [string] $Folder) {
    Read-MarkdownBlock ([Markdig.Markdown]::Parse([IO.File]::ReadAllText($Path), $MarkdownSyntax)) $Folder
}

function Read-MarkdownBlock([Markdig.Syntax.ContainerBlock] $Container, [string] $Folder) {
    $previous = $null
    foreach ($node in $Container) {
        $block = @{ Line = $node.Line + 1 }
        switch ($node.GetType().Name) {
            'HeadingBlock' { $block + @{ Kind = 'Heading'; Level = $node.Level } + (Read-MarkdownInline $node.Inline $Folder) }
            'ParagraphBlock' {
                $block += Read-MarkdownInline $node.Inline $Folder
                $block.Kind = 'Paragraph'
                if ($Container -is [Markdig.Syntax.ListItemBlock] -and $null -eq $previous) {
                    $block.Kind = 'Item'
                    $block.Text = "$($Container.Parent.IsOrdered ? "$($Container.Order)." : '-') $($block.Text)"
                }
                $block
            }
            { $_ -like '*CodeBlock' } {
                $notRun = $previous -is [Markdig.Syntax.HtmlBlock] -and $previous.Lines.ToString() -match '<!-- not run: \S'
                $block + @{ Kind = 'Code'; Language = "$($node.Info)"; NotRun = $notRun; Text = $node.Lines.ToString() }
            }
            'Table' { Read-MarkdownTable $node $Folder }
            { $_ -in 'ListBlock', 'ListItemBlock', 'QuoteBlock' } { Read-MarkdownBlock $node $Folder }
        }
        $previous = $node
    }
}

function Read-MarkdownTable([Markdig.Extensions.Tables.Table] $Table, [string] $Folder) {
    $header = $null
    foreach ($row in $Table) {
        $cells = @(foreach ($cell in $row) { Read-MarkdownInline $cell[0].Inline $Folder })

        # In a table, GitHub also reads \| inside code as |.
        $texts = @($cells.Text.Replace('\|', '|'))
        if ($row.IsHeader) {
            $header = $texts
        }
        else {
            @{ Kind = 'Row'; Line = $row.Line + 1; Cells = $texts; Header = $header; Text = $texts -join ' '; Links = @($cells.Links) }
        }
    }
}

function Read-MarkdownInline([Markdig.Syntax.Inlines.ContainerInline] $Container, [string] $Folder) {
    $text = ''
    $links = @()
    foreach ($inline in $Container) {
        if ($inline -is [Markdig.Syntax.Inlines.ContainerInline]) {
            $inner = Read-MarkdownInline $inline $Folder
            $text += $inner.Text
            $links += $inner.Links
            if ($inline -is [Markdig.Syntax.Inlines.LinkInline]) {
                $text += Format-LinkTarget $inline.Url $inner.Text $Folder
                $links += $inline.Url
            }
        }
        else {
            $text += $inline -is [Markdig.Syntax.Inlines.LineBreakInline] ? ' ' : "$($inline.Content ?? $inline.Tag ?? $inline.Url ?? $inline.Transcoded)"
        }
    }
    @{ Text = $text; Links = $links }
}

function Format-LinkTarget([string] $Url, [string] $Label, [string] $Folder) {
    $target = $Url -replace '#.*'
    if ($Folder -and $target -and $target -notmatch '^\w+:') {
        $target = [uri]::new([uri] "file:///$Folder/", $target).AbsolutePath.TrimStart('/')
    }
    if ($Folder -and $target -and $target -ne $Label) {
        " ($target)"
    }
}

$SharedPages = @{}

# What docs/cmdlets/<Verb-Noun>.md says. Parameters has its own rows, then those of the shared pages that it links to.
function Read-CmdletPage([string] $Path) {
    $page = @{ Paragraphs = @(); Parameters = @{}; OwnParameters = @(); Examples = @(); Links = @() }
    $section = ''
    foreach ($block in Read-Markdown $Path docs/cmdlets) {
        $page.Links += $block.Links ?? @()

        if ($block.Kind -eq 'Heading' -and $block.Level -le 2) {
            $section = $block.Level -eq 2 ? $block.Text : ''
        }
        elseif ($block.Kind -eq 'Row' -and $block.Header[0] -eq 'Parameter') {
            foreach ($name in [regex]::Matches($block.Cells[0], '(?<=(^|\W)-)\w+').Value) {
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
