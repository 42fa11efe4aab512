@import gg.jte.Content
@import io.spotwatch.audit.report.format.Heading
@param Heading heading
@param Content tables
@param String closingWords
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${heading.title()}</title>
<style>
@page { size: landscape; margin: 14mm }
body { font: 13px/1.4 system-ui, sans-serif; color: #1b2430; max-width: 1100px; margin: 32px auto; padding: 0 16px }
h1 { margin: 0; font-size: 24px } h2 { font-size: 15px; margin: 28px 0 6px; break-after: avoid }
header { border-bottom: 2px solid #1b2430; padding-bottom: 10px } p { margin: 4px 0; color: #55606e }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; padding: 3px 12px 3px 0; border-bottom: 1px solid #dde2e8 }
th { font-size: 11px; color: #55606e } tr { break-inside: avoid } .n { text-align: right }
header { display: flow-root } header img { float: right; max-height: 56px; max-width: 240px }
.firm { font-size: 16px; text-align: left } audio { height: 28px; width: 220px; display: block }
.stills { display: grid; grid-template-columns: 108px 108px; gap: 4px; margin-top: 4px; font-size: 9px } .stills img { width: 100%; display: block } .stills a { color: inherit; text-decoration: none }
footer { margin-top: 28px; font-size: 11px }
@media print { body { margin: 0; max-width: none; font-size: 10px } }
</style>
</head>
<body>
<header>
@if(heading.letterhead().logo() != null)<img alt="" src="${heading.letterhead().logo()}">@endif
@if(heading.letterhead().firm() != null)<p dir="auto" class="firm">${heading.letterhead().firm()}</p>@endif
<h1>${heading.title()}</h1><p>${heading.subtitle()}</p>
</header>
${tables}
<footer><p>${closingWords}</p></footer>
</body>
</html>
