package io.spotwatch.audit.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.spotwatch.base.io.InputException;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The kinds of file that are not plain tables, known by how they begin. */
public enum FileKind {
  INVOICE(
      "(?m)\\A(?=\\s*(1\\d|2[1-5]|31);)(?=[\\s\\S]*(^|\\x15)(31|51);)",
      "a station's electronic invoice",
      FileKind.AUDIT_IT),
  TIP_LOG(
      "\\A\\s*[{\\[][\\s\\S]*\"(transactionHeader|units)\"",
      "a station's log, as TIP JSON",
      FileKind.AUDIT_IT),
  RIVENDELL_LOG(
      "\\A(\\s*Rivendell RDAirPlay |Air Log for CBSI |(\\d\\d:\\d\\d:\\d\\d ){2}\\d+:\\d\\d:\\d\\d |\\d\\d-\\d\\d-\\d\\d,[\\d:]{8},on-air,| ?\\d?\\d:\\d\\d:\\d\\d( [AP]M)?  [ \\d]{1,6}  (\\d{3}|rml|   )  )",
      "a station's log, from Rivendell", FileKind.AUDIT_IT),
  PROPOSAL(
      "\\A\\s*<[\\s\\S]*spotTVCableProposal",
      "an order, as AAAA proposal XML",
      "read it as an order, with `reconcile`"),
  PDF("\\A\\s*%PDF-", "a PDF, which has no cells to read", FileKind.ASK),
  OPEN_DOCUMENT("\\APK[\\s\\S]{28}mimetype", "an OpenDocument file", FileKind.SAVE),
  NUMBERS("\\APK[\\s\\S]*(Index/|\\.iwa)", "a document of Apple's Numbers or Pages", FileKind.SAVE),
  WORD(
      "\\APK[\\s\\S]*word/(document|_rels)|\\A\\{\\\\rtf|\\A\\xD0\\xCF[\\s\\S]*W\\x00o\\x00r\\x00d\\x00D\\x00o\\x00c",
      "a Word document",
      FileKind.ASK),
  ARCHIVE(
      "\\APK(?![\\s\\S]*(xl/|\\[Content_Types]|_rels/|docProps/))[\\s\\S]{30}|\\A(\\x1F\\x8B|Rar!|7z\\xBC)",
      "a compressed archive",
      "unpack it, and give the files in it"),
  PICTURE("\\A(\\x89PNG|\\xFF\\xD8\\xFF|GIF8|II\\*\\x00|MM\\x00\\*)", "a picture", FileKind.ASK),
  MAIL(
      "(?m)\\A([\\w-]+: .*\\R([ \\t].*\\R)*+){0,80}?MIME-Version: |\\A\\xD0\\xCF[\\s\\S]*s\\x00u\\x00b\\x00s\\x00t\\x00g",
      "an e-mail",
      "save its attachment, and give that"),
  WEB_PAGE(
      "(?i)\\A\\s*<[\\s\\S]*(<html|<table|urn:schemas-microsoft-com:office)",
      "a web page or XML spreadsheet, whatever its name says",
      FileKind.SAVE),
  X12("\\AISA\\W\\d\\d\\W", "ANSI X12 EDI", FileKind.ASK),
  XML("\\A\\s*<[?\\w]", "XML of a kind that is not read", FileKind.ASK),
  JSON("\\A\\s*(\\[\\s*)?\\{\\s*\"", "JSON of a kind that is not read", FileKind.ASK);

  private static final String AUDIT_IT = "check it as a log, with `audit`";
  private static final String SAVE = "open it in a spreadsheet, and save it as xlsx or CSV";
  private static final String ASK =
      "ask the sender to export it as xlsx or CSV, an invoice in the 4A's electronic format, or an order as AAAA proposal XML";
  private static final int HEAD_BYTES = 8192;

  private final Pattern head;
  private final String description;
  private final String remedy;

  FileKind(String head, String description, String remedy) {
    this.head = Pattern.compile(head);
    this.description = description;
    this.remedy = remedy;
  }

  /** Empty for what may be a table. */
  public static Optional<FileKind> of(byte[] content) {
    String bytes = new String(content, 0, Math.min(content.length, HEAD_BYTES), ISO_8859_1);
    // Behind a byte order mark, all that matters here is ASCII.
    String head =
        bytes.matches("(?s)(\\xEF\\xBB\\xBF|\\xFF\\xFE|\\xFE\\xFF).*")
            ? bytes.replaceAll("[^\\x01-\\x7F]", "")
            : bytes;
    return Stream.of(values()).filter(kind -> kind.head.matcher(head).find()).findFirst();
  }

  public InputException refusal(String fileName) {
    return new InputException(fileName + ": this is " + description + "; " + remedy);
  }
}
