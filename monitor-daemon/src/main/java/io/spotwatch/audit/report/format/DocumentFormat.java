package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;

/** The forms that a document can take. */
public enum DocumentFormat {
  TABLE("text/plain; charset=utf-8", "txt"),
  CSV("text/csv; charset=utf-8", "csv"),
  JSON("application/json", "json"),
  XLSX("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx"),
  HTML("text/html; charset=utf-8", "html"),
  PDF("application/pdf", "pdf"),
  ZIP("application/zip", "zip");

  public final String mediaType;
  public final String extension;

  DocumentFormat(String mediaType, String extension) {
    this.mediaType = mediaType;
    this.extension = extension;
  }

  /** Begins a document. Closing it flushes {@code out} and leaves that open. */
  public Document open(OutputStream out, String title, String subtitle) throws IOException {
    return open(out, new Heading(title, subtitle, Letterhead.NONE), Clips.NONE);
  }

  /** The same, with a letterhead and clips for the formats that have room for them. */
  public Document open(OutputStream out, Heading heading, Clips clips) throws IOException {
    Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    Document document =
        switch (this) {
          case TABLE -> new PlainDocuments.Text(text, heading.title(), heading.subtitle());
          case CSV -> new PlainDocuments.Csv(text);
          case JSON -> new PlainDocuments.JsonObject(text);
          case XLSX -> new Workbook(out);
          case HTML -> new PrintablePage(text, heading);
          case PDF -> new PdfDocument(new EarlySignature(out, "%PDF-"), heading, clips);
          case ZIP -> new ProofArchive(new EarlySignature(out, "PK"), heading, clips);
        };
    document.flush();
    return document;
  }

  /** True for formats that people read, which put totals first and have fewer columns. */
  public boolean isForReading() {
    return this == TABLE || this == HTML || this == PDF || this == ZIP;
  }

  /** True for the proofs that go to a client, which hold nothing of the firm's or of others'. */
  public boolean isForSending() {
    return this == XLSX || this == HTML || this == PDF || this == ZIP;
  }
}
