@import gg.jte.Content
@import io.spotwatch.audit.report.format.Table
@import java.util.List
@param String title
@param List<String> headers
@param List<?> firstRow
@param Content rows
<h2>${title}</h2>
@if(firstRow.isEmpty())
<p>None.</p>
@else
<table><thead><tr>
@for(int column = 0; column < headers.size(); column++)<th class="${firstRow.get(column) instanceof Number ? "n" : null}">${Table.title(headers.get(column))}</th>@endfor
</tr></thead><tbody>
${rows}</tbody></table>
@endif
