@import io.spotwatch.audit.report.format.PrintablePage
@import io.spotwatch.audit.report.format.Table
@param java.util.List<?> cells
<tr>@for(Object cell : cells)<td class="${cell instanceof Number ? "n" : null}">@if(cell instanceof PrintablePage.Proof proof)@template.proof(proof)@else${Table.readable(cell)}@endif</td>@endfor</tr>
