import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.rest.annotation.*;
import ca.uhn.fhir.rest.api.MethodOutcome;
import ca.uhn.fhir.rest.api.server.RequestDetails;
import ca.uhn.fhir.rest.param.*;
import ca.uhn.fhir.rest.server.*;
import ca.uhn.fhir.rest.server.exceptions.*;
import ca.uhn.fhir.parser.StrictErrorHandler;
import ca.uhn.fhir.util.UrlUtil;
import java.net.InetSocketAddress;
import java.util.*;
import java.util.concurrent.ConcurrentSkipListMap;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.server.ServerConnector;
import org.hl7.fhir.instance.model.api.IBaseResource;
import org.hl7.fhir.r4.model.*;

/**
 * HAPI FHIR's plain server on loopback, with resources in memory. HAPI parses strictly, binds search parameters, pages,
 * includes and writes the CapabilityStatement. Matching and versions are done here.
 *
 * <p>`/fhir` pages as usual. `/unpaged` has no paging provider, and `/forgetful` loses every search after its first page.
 */
public class Server {
  static final int MAX_PAGE_SIZE = 5;
  static final FhirContext CONTEXT = FhirContext.forR4().setParserErrorHandler(new StrictErrorHandler());
  static final Map<String, Resource> STORED = new ConcurrentSkipListMap<>();

  public static void main(String[] arguments) throws Exception {
    var handler = new ServletContextHandler();
    handler.addServlet(fhirServlet(new FifoMemoryPagingProvider(100)), "/fhir/*");
    handler.addServlet(fhirServlet(null), "/unpaged/*");
    handler.addServlet(fhirServlet(new FifoMemoryPagingProvider(1) {
      @Override
      public synchronized ca.uhn.fhir.rest.api.server.IBundleProvider retrieveResultList(RequestDetails request, String id) {
        return null;
      }
    }), "/forgetful/*");
    var jetty = new org.eclipse.jetty.server.Server(new InetSocketAddress("127.0.0.1", 0));
    jetty.setHandler(handler);
    jetty.start();
    System.out.println(((ServerConnector) jetty.getConnectors()[0]).getLocalPort());
    // It ends with the process that started it.
    while (System.in.read() >= 0) {}
    System.exit(0);
  }

  static RestfulServer fhirServlet(FifoMemoryPagingProvider paging) {
    var server = new RestfulServer(CONTEXT);
    for (var type : List.of(Patient.class, Appointment.class, Encounter.class, ServiceRequest.class, Location.class, Observation.class))
      server.registerProvider(new Provider(type));
    if (paging != null) server.setPagingProvider(paging.setMaximumPageSize(MAX_PAGE_SIZE));
    server.setMaximumPageSize(MAX_PAGE_SIZE);
    return server;
  }

  public record Provider(Class<? extends Resource> type) implements IResourceProvider {
    @Override
    public Class<? extends IBaseResource> getResourceType() {
      return type;
    }

    @Read
    public Resource read(@IdParam IdType id) {
      var resource = STORED.get(id.toUnqualifiedVersionless().getValue());
      if (resource == null) throw new ResourceNotFoundException(id);
      return resource;
    }

    @Create
    public synchronized MethodOutcome create(@ResourceParam IBaseResource resource, @ConditionalUrlParam String unless) {
      if (unless != null) {
        var token = new TokenParam();
        token.setValueAsQueryToken(CONTEXT, "identifier", null, UrlUtil.parseQueryString(unless.replaceFirst(".*\\?", "")).get("identifier")[0]);
        for (var known : search(token, null, null, null, null, null, null)) return new MethodOutcome(known.getIdElement(), false);
      }
      return update(new IdType(type.getSimpleName(), UUID.randomUUID().toString()), resource);
    }

    @Update
    public synchronized MethodOutcome update(@IdParam IdType id, @ResourceParam IBaseResource given) {
      var key = id.toUnqualifiedVersionless().getValue();
      var before = STORED.get(key);
      long version = before == null ? 0 : before.getIdElement().getVersionIdPartAsLong();
      if (id.hasVersionIdPart() && id.getVersionIdPartAsLong() != version) throw new PreconditionFailedException("Stale version");
      var resource = (Resource) given;
      resource.setId(new IdType(key).withVersion(String.valueOf(version + 1)));
      resource.getMeta().setLastUpdated(new Date()).setVersionId(String.valueOf(version + 1));
      STORED.put(key, resource);
      return new MethodOutcome(resource.getIdElement(), before == null).setResource(resource);
    }

    @Search
    public List<Resource> search(
        @OptionalParam(name = "identifier") TokenParam identifier,
        @OptionalParam(name = "status") TokenParam status,
        @OptionalParam(name = "code") TokenOrListParam codes,
        @OptionalParam(name = "date") DateRangeParam date,
        @OptionalParam(name = "authored") DateRangeParam authored,
        @OptionalParam(name = "_lastUpdated") DateRangeParam lastUpdated,
        @IncludeParam Set<ca.uhn.fhir.model.api.Include> includes) {
      var found = new ArrayList<Resource>();
      for (var resource : STORED.values()) {
        if (!type.isInstance(resource) || !within(lastUpdated, resource.getMeta().getLastUpdated())) continue;
        if (!within(date, resource instanceof Appointment a ? a.getStart() : resource instanceof Encounter e ? e.getPeriod().getStart() : null)) continue;
        if (!within(authored, resource instanceof ServiceRequest order ? order.getAuthoredOn() : null)) continue;
        if (status != null && !status.getValue().equals(CONTEXT.newTerser().getSinglePrimitiveValueOrNull(resource, "status"))) continue;
        if (identifier != null && values(resource, "identifier", Identifier.class).stream().noneMatch(each -> holds(identifier, each.getSystem(), each.getValue()))) continue;
        if (codes != null && values(resource, "code.coding", Coding.class).stream().noneMatch(each -> codes.getValuesAsQueryTokens().stream().anyMatch(code -> holds(code, each.getSystem(), each.getCode())))) continue;
        found.add(includes == null || includes.isEmpty() ? resource : withPatients(resource));
      }
      return found;
    }
  }

  /** HAPI includes the resources that references carry. */
  static Resource withPatients(Resource stored) {
    var resource = stored.copy();
    for (var reference : CONTEXT.newTerser().getAllPopulatedChildElementsOfType(resource, Reference.class))
      if (reference.hasReference() && STORED.get(reference.getReference()) instanceof Patient patient) reference.setResource(patient);
    return resource;
  }

  static <T extends Base> List<T> values(Resource resource, String path, Class<T> type) {
    return CONTEXT.newTerser().getValues(resource, path, type);
  }

  static boolean holds(TokenParam token, String system, String value) {
    return token.getValue().equals(value) && (token.getSystem() == null || token.getSystem().equals(system));
  }

  static boolean within(DateRangeParam range, Date time) {
    if (range == null || range.isEmpty()) return true;
    Date from = range.getLowerBoundAsInstant(), to = range.getUpperBoundAsInstant();
    return time != null && (from == null || !time.before(from)) && (to == null || !time.after(to));
  }
}
