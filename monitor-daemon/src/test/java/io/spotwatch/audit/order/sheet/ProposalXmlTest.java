package io.spotwatch.audit.order.sheet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.audit.order.Order;
import io.spotwatch.support.Orders;
import org.junit.jupiter.api.Test;

class ProposalXmlTest {
  private static final String WEEKDAYS =
      "<Days><t:Monday>Y</t:Monday><t:Tuesday>Y</t:Tuesday><t:Wednesday>Y</t:Wednesday><t:Saturday>N</t:Saturday></Days>";
  private static final String TERMS =
      """
      <OutletReference outletFromListRef="L"/>
      <DayTimes><DayTime><StartTime>23:00</StartTime><EndTime>25:00</EndTime>%s</DayTime></DayTimes>
      <SpotLength>00:00:30</SpotLength>"""
          .formatted(WEEKDAYS);

  private static Order read(String avails) {
    return Orders.read(
        """
        <?xml version="1.0"?>
        <AAAA-Message xmlns="http://www.AAAA.org/schemas/spotTVCableProposal" xmlns:t="types"><Proposal weekStartDay="We">
        <Advertiser name="Acme"/><Outlets><TelevisionStation callLetters="WXAA" outletId="O"/></Outlets>
        <AvailList><OutletReferences><OutletReference outletFromProposalRef="O" outletForListId="L"/></OutletReferences>%s</AvailList>
        </Proposal></AAAA-Message>"""
            .formatted(
                avails
                    .replace("TERMS", TERMS)
                    .replace("DATES", "startDate='2027-01-06' endDate='2027-01-19'")));
  }

  @Test
  void eachKindOfPeriodGivesItsUnits() {
    Order order =
        read("""
        <AvailLineWithPeriods>TERMS<Rate>10.00</Rate><TotalSpots>7</TotalSpots><Periods><Period DATES/></Periods></AvailLineWithPeriods>
        <AvailLineWithPeriods>TERMS<AvailName>Offered</AvailName><Rate>10.00</Rate><Periods><Period DATES/></Periods></AvailLineWithPeriods>
        <AvailLineWithDetailedPeriods>TERMS<Periods><DetailedPeriod DATES><Rate>20.00</Rate><SpotsPerWeek>3</SpotsPerWeek></DetailedPeriod>
        <DayDetailedPeriod DATES><Rate>30.00</Rate><SpotsByDay><Monday>2</Monday><Tuesday>0</Tuesday></SpotsByDay></DayDetailedPeriod></Periods></AvailLineWithDetailedPeriods>""")
            .orThrow();

    assertThat(order.lines())
        .extracting(
            line ->
                "%s %s %s %s %s %s"
                    .formatted(
                        line.line(),
                        line.channel(),
                        line.advertiser(),
                        line.windows(),
                        line.schedule().units(),
                        line.valueOf(1)))
        .containsExactly(
            "1 WXAA Acme [23:00-25:00] 7 10.00",
            "3.1 WXAA Acme [23:00-25:00] 6 20.00",
            "3.2 WXAA Acme [23:00-25:00] 4 30.00");
    assertThat(order.notes()).anyMatch(note -> note.contains("\"Offered\", has no spots"));
  }

  @Test
  void aRateCardAndADamagedFileAreRefused() {
    assertThatThrownBy(() -> read("")).hasMessageContaining("has no spots");
    assertThatThrownBy(() -> read("<open>")).hasMessageContaining("the XML is damaged");
  }
}
