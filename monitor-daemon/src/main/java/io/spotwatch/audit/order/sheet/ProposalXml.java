package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Makes a table of the AAAA's SpotTVCableProposal, with a row for each period of each avail that
 * has spots.
 */
final class ProposalXml {
  private static final List<String> DAYS =
      List.of("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday");
  private static final List<String> HEADERS =
      List.of(
          "line",
          "channel",
          "advertiser",
          "time",
          "length",
          "rate",
          "dates",
          "week start day",
          "weekly count",
          "flight count");

  /** About what a document takes in memory for each of its bytes. */
  private static final int DOCUMENT_BYTES = 8;

  private final Element root;
  private final List<Sheet.Row> rows =
      new ArrayList<>(
          List.of(new Sheet.Row(1, Stream.concat(HEADERS.stream(), DAYS.stream()).toList())));
  private final List<String> notes = new ArrayList<>();
  private final Map<String, String> outlets = new HashMap<>();

  private ProposalXml(Element root) {
    this.root = root;
  }

  static TableFile open(String name, byte[] content, ReadingContext context) {
    Allowance.reserve((long) DOCUMENT_BYTES * content.length);
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder parser = factory.newDocumentBuilder();
      parser.setErrorHandler(new DefaultHandler());
      ProposalXml proposal =
          new ProposalXml(parser.parse(new ByteArrayInputStream(content)).getDocumentElement());
      proposal.read();
      if (proposal.rows.size() == 1) {
        throw new InputException(
            name
                + ": the proposal offers time, but has no spots; ask the sender for one with the spots that were bought");
      }
      return new TableFile(name, List.of(Tab.of(proposal.rows)), proposal.notes, context);
    } catch (IOException | SAXException | ParserConfigurationException damaged) {
      throw new InputException(
          name
              + ": the XML is damaged ("
              + damaged.getMessage()
              + "); ask the sender to export it again",
          damaged);
    }
  }

  private void read() {
    all(root, "TelevisionStation")
        .forEach(
            station ->
                outlets.put(station.getAttribute("outletId"), station.getAttribute("callLetters")));
    all(root, "CableStation")
        .forEach(
            station ->
                outlets.put(station.getAttribute("outletId"), station.getAttribute("network")));
    String advertiser = attribute(root, "Advertiser", "name");
    String weekStart = attribute(root, "Proposal", "weekStartDay");
    int number = 0;
    for (Element list : all(root, "AvailList")) {
      Map<String, String> stations = new HashMap<>();
      all(list, "OutletReference")
          .forEach(
              outlet ->
                  stations.put(
                      outlet.getAttribute("outletForListId"),
                      outlets.getOrDefault(outlet.getAttribute("outletFromProposalRef"), "")));
      // Some writers name their one station in the list itself.
      String sole = all(list, "CallLetters").size() == 1 ? text(list, "CallLetters") : "";
      for (Element avail :
          Stream.of("AvailLineWithPeriods", "AvailLineWithDetailedPeriods")
              .flatMap(kind -> all(list, kind).stream())
              .toList()) {
        String reference = attribute(avail, "OutletReference", "outletFromListRef");
        readAvail(
            ++number,
            avail,
            List.of(
                reference.isEmpty() ? sole : stations.getOrDefault(reference, ""),
                advertiser,
                windows(avail),
                text(avail, "SpotLength")),
            weekStart);
      }
    }
  }

  private void readAvail(int number, Element avail, List<String> terms, String weekStart) {
    List<List<String>> periods = new ArrayList<>();
    if (!text(avail, "TotalSpots").isEmpty()) {
      periods.add(
          List.of(
              text(avail, "Rate"),
              all(avail, "Period").stream()
                  .map(ProposalXml::dates)
                  .collect(Collectors.joining("; ")),
              weekStart,
              "",
              text(avail, "TotalSpots")));
    }
    all(avail, "DetailedPeriod").stream()
        .filter(period -> !text(period, "SpotsPerWeek").matches("0*"))
        .forEach(
            period ->
                periods.add(
                    List.of(
                        text(period, "Rate"),
                        dates(period),
                        weekStart,
                        text(period, "SpotsPerWeek"))));
    all(avail, "DayDetailedPeriod").stream()
        .filter(period -> !all(period, "SpotsByDay").isEmpty())
        .forEach(
            period ->
                periods.add(
                    Stream.concat(
                            Stream.of(text(period, "Rate"), dates(period), weekStart, "", ""),
                            DAYS.stream().map(day -> text(period, day)))
                        .toList()));
    if (periods.isEmpty()) {
      notes.add(
          "avail "
              + number
              + ", "
              + Messages.quote(text(avail, "AvailName"))
              + ", has no spots, and was left out");
    }
    for (int at = 0; at < periods.size(); at++) {
      rows.add(
          new Sheet.Row(
              rows.size() + 1,
              Stream.of(
                      List.of(number + (periods.size() > 1 ? "." + (at + 1) : "")),
                      terms,
                      periods.get(at))
                  .flatMap(List::stream)
                  .toList()));
    }
  }

  /** Like "Mon,Tue 19:00-23:00; Sat 19:00-24:00". */
  private static String windows(Element avail) {
    return all(avail, "DayTime").stream()
        .map(
            window ->
                DAYS.stream()
                        .filter(day -> text(window, day).equals("Y"))
                        .map(day -> day.substring(0, 2))
                        .collect(Collectors.joining(","))
                    + " "
                    + text(window, "StartTime")
                    + "-"
                    + text(window, "EndTime"))
        .collect(Collectors.joining("; "));
  }

  private static String dates(Element period) {
    return period.getAttribute("startDate") + " to " + period.getAttribute("endDate");
  }

  private static String text(Element parent, String name) {
    return all(parent, name).stream()
        .findFirst()
        .map(element -> element.getTextContent().strip())
        .orElse("");
  }

  private static String attribute(Element parent, String name, String attribute) {
    return all(parent, name).stream()
        .findFirst()
        .map(element -> element.getAttribute(attribute))
        .orElse("");
  }

  private static List<Element> all(Element parent, String name) {
    Allowance.checkpoint();
    NodeList found = parent.getElementsByTagNameNS("*", name);
    return IntStream.range(0, found.getLength()).mapToObj(at -> (Element) found.item(at)).toList();
  }
}
