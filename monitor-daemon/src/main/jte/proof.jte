@import io.spotwatch.audit.report.format.PrintablePage.Proof
@import io.spotwatch.audit.report.format.PrintablePage.Still
@param Proof proof
<audio controls preload="none" src="${Proof.url(proof.audio())}"></audio>@if(proof.video() != null)<a href="${Proof.url(proof.video())}">Video</a>@endif
@if(!proof.stills().isEmpty())<div class="stills">@for(Still still : proof.stills())<a href="${Proof.url(still.path())}"><img loading="lazy" alt="" src="${Proof.url(still.path())}">${still.caption()}</a>@endfor</div>@endif