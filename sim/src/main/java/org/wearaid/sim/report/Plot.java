package org.wearaid.sim.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.geom.Ellipse2D;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jfree.chart.ChartUtils;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.data.Range;
import org.jfree.data.general.DatasetUtils;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.jspecify.annotations.Nullable;

/** An x-y chart. Series that share a colour number share a colour. For one thread. */
public final class Plot {
  static final int WIDTH = 440;
  static final int HEIGHT = 330;
  private static final int MOST_DECADE_TICKS = 14;

  /** From Okabe and Ito's palette, which the colour-blind can tell apart. */
  private static final int[] COLOURS = {0xd55e00, 0x0072b2, 0x009e73, 0xcc79a7, 0xe69f00, 0x000000};

  /** How a series is drawn. */
  public enum Style {
    LINE,
    DOTS,
    JOINED_DOTS
  }

  private final String title;
  private final String xLabel;
  private final String yLabel;
  private final XYSeriesCollection data = new XYSeriesCollection();
  private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer();
  private boolean logarithmic;
  private boolean logarithmicX;
  private boolean wholeX;

  public Plot(String title, String xLabel, String yLabel) {
    this.title = title;
    this.xLabel = xLabel;
    this.yLabel = yLabel;
  }

  /** Makes the y axis logarithmic. */
  public Plot logarithmic() {
    logarithmic = true;
    return this;
  }

  /** Likewise the x axis, whose values must then be above 0. */
  public Plot logarithmicX() {
    logarithmicX = true;
    return this;
  }

  /** Puts the x axis's ticks at whole numbers only. */
  public Plot wholeX() {
    wholeX = true;
    return this;
  }

  /** Adds a series with a name of its own, leaving out values that are not finite. */
  public <T> Plot series(
      String name,
      int colour,
      Style style,
      List<T> items,
      ToDoubleFunction<T> x,
      ToDoubleFunction<T> y) {
    XYSeries series = new XYSeries(name);
    for (T item : items) {
      double value = y.applyAsDouble(item);
      if (Double.isFinite(value) && (value > 0 || !logarithmic)) {
        series.add(x.applyAsDouble(item), value);
      }
    }
    int index = data.getSeriesCount();
    data.addSeries(series);
    renderer.setSeriesPaint(index, new Color(COLOURS[colour % COLOURS.length]));
    renderer.setSeriesLinesVisible(index, style != Style.DOTS);
    renderer.setSeriesShapesVisible(index, style != Style.LINE);
    // Every other colour has rings, so that two series with the same values both show.
    boolean ring = colour % 2 == 1;
    double radius = ring ? 4.5 : 2.5;
    renderer.setSeriesShape(index, new Ellipse2D.Double(-radius, -radius, 2 * radius, 2 * radius));
    renderer.setSeriesShapesFilled(index, !ring);
    renderer.setSeriesStroke(index, new BasicStroke(1.4f));
    return this;
  }

  /** Leaves the series that was added last out of the legend. */
  Plot unlisted() {
    renderer.setSeriesVisibleInLegend(data.getSeriesCount() - 1, false);
    return this;
  }

  String title() {
    return title;
  }

  /** At twice the size, for dense screens. */
  byte[] png() throws IOException {
    XYPlot plot = new XYPlot(data, xAxis(), yAxis(), renderer);
    plot.setOutlineVisible(false);
    JFreeChart chart = new JFreeChart(title, new Font(Font.SANS_SERIF, Font.BOLD, 13), plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    ByteArrayOutputStream png = new ByteArrayOutputStream();
    ChartUtils.writeScaledChartAsPNG(png, chart, WIDTH, HEIGHT, 2, 2);
    return png.toByteArray();
  }

  private ValueAxis xAxis() {
    if (logarithmicX) {
      return decades(xLabel, DatasetUtils.findDomainBounds(data, false));
    }
    NumberAxis axis = new NumberAxis(xLabel);
    // Otherwise the axis cuts a dot at 0 in half.
    axis.setAutoRangeStickyZero(false);
    if (wholeX) {
      axis.setStandardTickUnits(NumberAxis.createIntegerTickUnits());
    }
    return axis;
  }

  /** From one power of ten to another, with ticks only at such. */
  private static LogAxis decades(String label, @Nullable Range values) {
    LogAxis axis = new LogAxis(label);
    if (values != null) {
      double low = Math.floor(Math.log10(values.getLowerBound()));
      double high = Math.max(low + 1, Math.ceil(Math.log10(values.getUpperBound())));
      double margin = 0.06 * (high - low);
      axis.setRange(Math.pow(10, low - margin), Math.pow(10, high + margin));
      axis.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / MOST_DECADE_TICKS)));
      axis.setNumberFormatOverride(
          new DecimalFormat(
              low < -6 ? "0E0" : "#,##0.######", DecimalFormatSymbols.getInstance(Locale.ROOT)));
    }
    return axis;
  }

  private ValueAxis yAxis() {
    if (logarithmic && data.getRangeUpperBound(false) <= 1) {
      return decades(yLabel, DatasetUtils.findRangeBounds(data));
    }
    if (logarithmic) {
      LogAxis axis = new LogAxis(yLabel);
      axis.setNumberFormatOverride(NumberFormat.getIntegerInstance(Locale.ROOT));
      return axis;
    }
    NumberAxis axis = new NumberAxis(yLabel);
    axis.setAutoRangeIncludesZero(false);
    return axis;
  }
}
